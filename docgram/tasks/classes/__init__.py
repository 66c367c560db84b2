"""Page classification by MXY trees, with training sets that tree grammars have expanded."""
