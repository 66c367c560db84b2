"""Ground truth from LaTeX and from other tools' regions."""
