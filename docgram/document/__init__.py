"""Joins layout, labels and math into a whole document."""
