"""The shipped models. `recipes/` remakes each of them."""
