"""Inner loops over pages and trees."""
