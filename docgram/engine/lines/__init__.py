"""Measurements of a page's text lines, which the layout and labels tasks both learn from."""
