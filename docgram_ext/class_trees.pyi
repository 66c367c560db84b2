from docgram.arrays import Array

def class_scores(rows: Array, roots: Array, nodes: Array, values: Array) -> Array:
    """Rows x classes. The arrays are those of a `BoostedClassifier`, which has checked them."""
