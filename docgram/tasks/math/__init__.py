"""Printed mathematics: from ink or PDF glyphs to LaTeX."""
