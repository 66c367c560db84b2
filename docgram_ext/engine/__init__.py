"""The chart, the region types and the scorers."""
