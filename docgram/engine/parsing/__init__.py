"""The Python face of the chart, the region types and the features."""
