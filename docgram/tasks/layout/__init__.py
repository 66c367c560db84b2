"""Lines in; sections, columns, typed paragraphs and reading order out."""
