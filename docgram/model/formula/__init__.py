"""A formula's tree: its labels, its symbols, and how it is written."""
