"""From PDFium's objects to arrays."""
