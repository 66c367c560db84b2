"""Where the glyphs leave their row: what tells a new line from a formula that goes on above or below.

By geometry alone, an underlined heading over a paragraph is a fraction. `Trail.step_features` measures these.
"""

OF_A_STRETCH = ("width", "glyphs", "size", "letters", "digits", "signs", "maths_font", "hanging", "spaces")
FEATURES = (
    "down", "forward", "size_ratio", "ink_apart", "lefts", "centres", "rights", "kind_before", "kind_after",
    "bar_below", "bar_above", "bar_left", "bar_right", "page_maths_font", "page_spaces",
    *(f"{name}_{side}" for side in ("before", "after") for name in OF_A_STRETCH),
)  # fmt: skip
