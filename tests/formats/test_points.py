"""The quick reading of outlines against the plain one."""

from hypothesis import given, settings
from hypothesis import strategies as st

from docgram.model.page import bounds
from docgram_ext.formats.points import plain_points

QUICK = settings(derandomize=True, deadline=None, max_examples=300)


@QUICK
@given(st.text("0123456789,, ", max_size=30) | st.text("012 ,.-e\n٣", max_size=12))
def test_plain_points_are_what_float_reads(text):
    words = text.replace(",", " ").split()
    is_plain = set(text) <= set("0123456789, ") and len(words) % 2 == 0 and all(len(own) < 7 for own in words)
    assert plain_points(text) == ([float(word) for word in words] if is_plain else None)


@QUICK
@given(st.lists(st.tuples(*[st.integers(-99, 99) | st.floats(-99, 99)] * 2), min_size=1, max_size=6))
def test_bounds_hold_all_points(points):
    xs, ys = zip(*points, strict=True)
    assert bounds([value for point in points for value in point]) == (min(xs), min(ys), max(xs), max(ys))
