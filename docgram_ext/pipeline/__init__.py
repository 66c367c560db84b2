"""Inner loops of the stages of a whole document."""
