"""Formulas from the ink of an image."""
