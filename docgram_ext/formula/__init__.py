"""The trees of formulas in a light form, and their LaTeX."""
