"""Many inputs through one model: in local processes, or on a cluster."""
