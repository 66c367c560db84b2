"""ALTO, from version 1 to 4."""
