"""Running TeX, for truth."""
