"""Grammar files, binarising, and induction from trees."""
