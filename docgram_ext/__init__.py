"""The compiled parts. They take and return arrays, and know no file format and no task."""
