"""Tables: finding them among the words of a page, and parsing their rows, columns and cells."""
