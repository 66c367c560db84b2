"""What PDFium knows about a page, as arrays."""
