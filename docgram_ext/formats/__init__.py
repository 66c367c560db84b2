"""Inner loops of the file formats."""
