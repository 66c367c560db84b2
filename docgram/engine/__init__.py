"""Grammars, the chart, features and training. Nothing here knows a task."""
