"""Mending the lines of an OCR engine before the layout is parsed."""
