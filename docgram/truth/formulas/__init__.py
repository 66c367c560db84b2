"""Ground truth for formulas, from an instrumented TeX."""
