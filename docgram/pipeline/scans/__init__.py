"""Scanned pages: OCR for the words, and the ink for formulas, rules and figures.

They come out as the lines of a PDF page do, so the later stages need not know the difference.
"""
