"""The inner loops of single tasks."""
