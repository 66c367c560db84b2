"""The formats that are read, written and rewritten in place, and what they share."""
