"""Formulas from the glyphs of a PDF."""
