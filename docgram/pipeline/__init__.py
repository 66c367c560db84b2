"""A whole document, stage by stage."""
