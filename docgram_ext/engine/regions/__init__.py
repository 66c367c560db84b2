"""A file per region type. Each says how a set of boxes may be split in two."""
