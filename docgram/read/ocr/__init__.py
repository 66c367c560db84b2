"""Words from the image of a page, by the installed Tesseract."""
