"""The figures, rules and shades of a PDF page, from its paths and images and the text among them."""

from libc.math cimport rintf
from libcpp.set cimport set as ordered_set
from libcpp.vector cimport vector

from docgram_ext.read.glyph_runs cimport PROSE
from docgram_ext.vectors cimport Rect, has_centre_in, height, ints, rect_array, rects, unite, width

cdef enum:
    SMALLEST_FIGURE = 24  # points, both ways
    LARGEST_BULLET = 12
    REACH = 6  # between the shapes of one figure
    MOST_SHADED_LINES = 10
    MOST_SHAPES = 20000  # of a denser plot, a sample gives the same hull
    WHITE = 0xFFFFFF

cdef enum:  # as in docgram.read.pdf.glyphs
    STROKE, FILL, CURVE

cdef double BACKDROP = 0.85  # of the page, as a slide's decoration is; a figure leaves margins
cdef double BACKGROUND = 0.7  # of the page: a single shape so large is a scan or a background
cdef float THICKEST_STROKE = 3.1


def find_figures(glyphs, piece_rects, piece_lengths):
    """The frames. The page's text comes as the rectangles of the pieces of lines, and their numbers of glyphs."""
    cdef vector[Rect] drawings = rects(glyphs.drawings), images = rects(glyphs.images), shapes, figures
    cdef vector[Rect] pieces = rects(piece_rects), rules = rects(glyphs.rules), held_shapes, held_pieces
    cdef vector[int] lengths = ints(piece_lengths, pieces.size())
    cdef double page_area = glyphs.width * glyphs.height
    cdef size_t at, step = 1 + drawings.size() // MOST_SHAPES
    cdef int held, in_prose
    cdef Rect frame, shape
    for at in range(drawings.size() + images.size()):
        shape = drawings[at] if at < drawings.size() else images[at - drawings.size()]
        if (at >= drawings.size() or at % step == 0) and area(shape) < <float>(BACKGROUND * page_area):
            shapes.push_back(shape)
    if shapes.empty():
        return []
    rules.resize(min(rules.size(), <size_t>MOST_SHAPES))
    rules.insert(rules.begin(), shapes.begin(), shapes.end())
    for frame in clusters(rules):
        if not min(width(frame), height(frame)) >= SMALLEST_FIGURE:
            continue
        held_shapes.clear()
        held_pieces.clear()
        held = in_prose = 0
        for shape in shapes:
            if has_centre_in(shape, frame):
                held_shapes.push_back(shape)
        for at in range(pieces.size()):
            if has_centre_in(pieces[at], frame):
                held_pieces.push_back(pieces[at])
                held, in_prose = held + lengths[at], in_prose + lengths[at] * (lengths[at] >= PROSE)
        if held_shapes.empty() or 2 * in_prose > held or (held and area(frame) > BACKDROP * page_area):
            continue
        if not is_text_box(frame, held_shapes, held_pieces):
            figures.push_back(frame)
    return list(rect_array(figures))


cdef inline float area(Rect rect) noexcept:
    return width(rect) * height(rect)


cdef vector[Rect] clusters(vector[Rect]& shapes) except *:
    """The hulls of groups of rectangles that lie within reach of each other, or of a group's hull."""
    cdef vector[Rect] found
    cdef Rect grown
    cdef Py_ssize_t other
    for grown in shapes:
        other = <Py_ssize_t>found.size() - 1
        while other >= 0:
            if (max(grown.left - found[other].right, found[other].left - grown.right) > REACH
                    or max(grown.top - found[other].bottom, found[other].top - grown.bottom) > REACH):
                other -= 1
                continue
            grown = unite(grown, found[other])
            found[other] = found.back()
            found.pop_back()
            other = <Py_ssize_t>found.size() - 1
        found.push_back(grown)
    return found


cdef bint is_text_box(Rect frame, vector[Rect]& shapes, vector[Rect]& pieces) except -1:
    """A shade or a border that text fills from top to bottom, with no drawing in it but bullets."""
    cdef ordered_set[float] rows
    cdef double filled = 0
    cdef Rect own
    for own in shapes:
        if not (width(own) > <float>0.85 * width(frame) or max(width(own), height(own)) < LARGEST_BULLET):
            return False
    for own in pieces:
        if rows.insert(rintf(own.bottom)).second:
            filled += height(own)
    return shapes.size() <= 2 * rows.size() + 2 and filled > 0.25 * height(frame)


def drawn_parts(glyphs):
    """The strokes and the fills that may part or shade cells, however they are drawn; then the rest."""
    cdef vector[Rect] parts = rects(glyphs.parts[:MOST_SHAPES]), strokes, fills, shown, curves
    cdef vector[int] looks = ints(glyphs.part_looks[:MOST_SHAPES], 2 * parts.size()), colours
    cdef float largest = BACKGROUND * glyphs.width * glyphs.height
    cdef int at, kind, colour
    cdef bint is_thin
    cdef Rect part
    for at in range(<int>parts.size()):
        part, kind, colour = parts[at], looks[2 * at], looks[2 * at + 1]
        is_thin = min(width(part), height(part)) <= THICKEST_STROKE
        if is_thin and (kind != CURVE or max(width(part), height(part)) > 31):
            strokes.push_back(part)
        elif area(part) > largest:
            pass
        elif kind == CURVE:
            curves.push_back(part)
        elif kind == FILL and colour != WHITE:
            if not is_shaded_again(part, colour, fills, colours):
                shown.push_back(part)
            fills.push_back(part)
            colours.push_back(colour)
    return rect_array(strokes), rect_array(shown), rect_array(curves)


cdef bint is_shaded_again(Rect fill, int colour, vector[Rect]& earlier, vector[int]& colours) noexcept:
    """Word shades each line of a shaded cell again, which shows no edge."""
    cdef int at
    for at in range(max(<int>earlier.size() - MOST_SHADED_LINES + 1, 0), <int>earlier.size()):
        if colours[at] == colour and <float>-0.3 <= min(
            fill.left - earlier[at].left, fill.top - earlier[at].top,
            earlier[at].right - fill.right, earlier[at].bottom - fill.bottom,
        ):
            return True
    return False
