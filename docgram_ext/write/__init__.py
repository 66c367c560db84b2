"""Inner loops of the writers."""
