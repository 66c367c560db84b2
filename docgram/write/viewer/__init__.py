"""The viewer: one HTML file that works offline."""
