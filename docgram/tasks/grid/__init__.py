"""Scans of records, segmented by two-dimensional stochastic grammars over a grid of cells."""
