"""A parsed document as running text, for the writers of Markdown, LaTeX and plain text."""
