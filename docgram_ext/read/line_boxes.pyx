"""Measures a PDF page's lines for their boxes: where each lies, its fonts, and what sets it apart."""

cimport cython
from libc.math cimport fabs, rint
from libcpp.algorithm cimport max_element, nth_element
from libcpp.vector cimport vector

from docgram_ext.read.glyph_runs cimport PROSE, Level, levels_of
from docgram_ext.vectors cimport Point, Rect, floats, height, ints, points, ranked, rects, width

cdef enum:
    MOST_SHAPES = 400  # each is compared with each line
    SHORTEST_RULE = 30  # points
    LABEL_REACH = 14  # an axis label lies this near to its plot

cdef enum:  # as in docgram.model.page
    DRAWN_BULLET = 1
    SYMBOL_BULLET = 2

cdef enum:  # the bits of a font's style
    BOLD = 1
    ITALIC = 2
    MONOSPACE = 4
    ORNAMENTS = 8

cdef object ZERO = 0.0, ONE = 1.0

# In double precision, as a `Box` has it.
cdef struct Frame:
    double left, top, right, bottom

cdef struct Line:
    Frame box
    double baseline, size
    int start, end  # places
    int font  # the main one
    int bold, italic, monospace  # numbers of glyphs
    bint is_level


@cython.final
cdef class LineBoxes:
    """Of a page's `TextLines`. `has_ornaments` tells that of a font's name."""

    cdef object source, glyphs
    cdef vector[Line] lines
    cdef vector[int] order, fonts, styles

    def __init__(self, source, has_ornaments):
        self.source, self.glyphs, self.order = source, source.glyphs, ints(source.order)
        self.fonts = ints(self.glyphs.font_indexes, len(self.glyphs.sizes))
        self.styles = [
            BOLD * own.bold + ITALIC * own.italic + MONOSPACE * own.monospace + ORNAMENTS * has_ornaments(own.name)
            for own in self.glyphs.fonts
        ]
        cdef vector[int] starts = ints(source.starts), uses = vector[int](self.styles.size(), 0)
        cdef vector[Level] levels = levels_of(
            self.glyphs.boxes, self.glyphs.origins, self.glyphs.sizes, source.order, starts
        )
        cdef vector[int] angles = ints(source.angles, levels.size())
        cdef Line* line
        cdef Rect box
        cdef int at, place, font
        self.lines.resize(levels.size())
        for at in range(<int>levels.size()):
            line, box = &self.lines[at], levels[at].box
            line.start, line.end, line.is_level = starts[at], starts[at + 1], angles[at] == 0
            if line.start == line.end:
                raise ValueError("a line has no glyph")
            if line.is_level:  # as high as its font, so that a line without ascenders looks like any other
                box.top = min(box.top, levels[at].baseline - <float>0.72 * levels[at].size)
                box.bottom = max(box.bottom, levels[at].baseline + <float>0.22 * levels[at].size)
            line.box = Frame(
                rounded(box.left, 100), rounded(box.top, 100), rounded(box.right, 100), rounded(box.bottom, 100)
            )
            line.baseline, line.size = rounded(levels[at].baseline, 100), rounded(levels[at].size, 10)
            for place in range(line.start, line.end):
                uses[self.fonts[self.order[place]]] += 1
            line.font = max_element(uses.begin(), uses.end()) - uses.begin()
            for font in range(<int>uses.size()):
                line.bold += uses[font] if self.styles[font] & BOLD else 0
                line.italic += uses[font] if self.styles[font] & ITALIC else 0
                line.monospace += uses[font] if self.styles[font] & MONOSPACE else 0
                uses[font] = 0

    def boxes(self, make_box, typography_type, str prefix, list texts):
        """`make_box` takes the fields of a `Box`, in their order."""
        cdef list names = [font.name for font in self.glyphs.fonts], found = [], rows = self.typography()
        cdef Line line
        cdef int at
        new_tuple = tuple.__new__
        for at in range(min(len(texts), <int>self.lines.size())):
            line = self.lines[at]
            left, right, level = <object>line.box.left, <object>line.box.right, <object>line.baseline
            found.append(make_box(
                f"{prefix}{at + 1}", (left, line.box.top, right, line.box.bottom), texts[at], "Line", (),
                (left, level, right, level) if line.is_level else (), names[line.font], line.size,
                line.bold > 0.55 * (line.end - line.start), line.italic > 0.55 * (line.end - line.start),
                (), {}, at, (), -1.0, None, new_tuple(typography_type, rows[at]),
            ))
        return found

    cdef list typography(self):
        """For each line: the fields of a `Typography`."""
        glyphs = self.glyphs
        cdef size_t total = self.fonts.size(), at
        cdef vector[Rect] boxes = rects(glyphs.boxes, total), rules = rects(glyphs.rules[:MOST_SHAPES])
        cdef vector[Rect] frames = self.frames(), bullets = self.bullets()
        cdef vector[Point] origins = points(glyphs.origins, total)
        cdef vector[float] sizes = floats(glyphs.sizes, total), gaps = floats(self.source.gaps, self.order.size())
        cdef vector[int] colours = ints(glyphs.colours, total), spaced = ints(self.source.spaced, self.order.size())
        cdef vector[int] ranks = self.drawing_ranks()
        cdef int place, second, first, middle, opening, closing, bullet
        cdef double em, count, indent, first_gap
        cdef float widest
        cdef Line line
        rows = []
        for at in range(self.lines.size()):
            line = self.lines[at]
            em, count, second, widest = max(line.size, 0.1), line.end - line.start, -1, 0
            for place in range(line.end - 1, line.start, -1):
                if spaced[place]:
                    second, widest = place, max(widest, gaps[place])
            indent, first_gap = 1, 0
            if second >= 0:
                indent = (boxes[self.order[second]].left - line.box.left) / (line.box.right - line.box.left + 0.01)
                first_gap = gaps[second]
            first, middle = self.order[line.start], self.order[(line.start + line.end) // 2]
            opening, closing = self.style_at(line.start), self.style_at(line.end - 1)
            bullet = DRAWN_BULLET if has_bullet(line.box, em, bullets) else 0
            if opening & ~self.style_at(min(line.start + 1, line.end - 1)) & ORNAMENTS:
                bullet = SYMBOL_BULLET
            rows.append((
                <double>ranks[at], shown(indent), shown(first_gap), shown(widest), shown(line.bold / count),
                shown(line.italic / count), shown(opening & ~closing & (BOLD | ITALIC) != 0),
                shown(line.monospace / count), shown(underlined(line.box, em, rules)), shown(colours[middle]),
                shown(is_framed(line.box, frames)), shown(bullet),
                shown(sizes[first] < 0.88 * em and origins[first].y < origins[middle].y - 0.15 * em),
            ))
        return rows

    cdef inline int style_at(self, int place) noexcept:
        return self.styles[self.fonts[self.order[place]]]

    cdef vector[int] drawing_ranks(self) except *:
        cdef vector[int] orders = ints(self.glyphs.orders, self.fonts.size()), ranks = vector[int](self.lines.size())
        cdef vector[double] lasts
        cdef int at, rank = 0
        for at in range(<int>self.lines.size()):
            lasts.push_back(orders[self.order[self.lines[at].end - 1]])
        for at in ranked(lasts):
            ranks[at], rank = rank, rank + 1
        return ranks

    cdef vector[Rect] frames(self) except *:
        cdef vector[Rect] found
        cdef float largest = 0.6 * (self.glyphs.width * self.glyphs.height)
        cdef Rect shape
        for shape in rects(self.glyphs.drawings):
            if width(shape) > 30 and width(shape) * height(shape) < largest and found.size() < MOST_SHAPES:
                found.push_back(shape)
        return found

    cdef vector[Rect] bullets(self) except *:
        """Small, roundish shapes that lie neither in a line nor right after one."""
        cdef vector[Rect] found
        cdef double largest = 0.1
        cdef int tried = 0
        cdef Rect shape
        cdef Line line
        for line in self.lines:
            largest = max(largest, line.size)
        for shapes in self.glyphs.drawings, self.glyphs.images:
            for shape in rects(shapes):
                if not (width(shape) < 2 * height(shape) and height(shape) < 2 * width(shape) and height(shape) < largest):
                    continue
                tried += 1
                if tried > MOST_SHAPES:
                    return found
                for line in self.lines:
                    if (is_on_row(shape, line.box) and line.box.left < shape.right
                            and shape.left < line.box.right + max(line.size, 0.1) / 2):
                        break
                else:
                    found.push_back(shape)
        return found

    def free_rules(self, int most):
        """The first long rules that lie in no line and in no figure."""
        cdef vector[Frame] frames = self.figures()
        cdef Frame frame
        cdef Rect rule
        cdef float x, y
        cdef size_t at
        for at in range(self.lines.size()):
            frames.push_back(self.lines[at].box)
        found = []
        for rule in rects(self.glyphs.rules):
            if max(width(rule), height(rule)) >= SHORTEST_RULE and len(found) < most:
                x, y = (rule.left + rule.right) / 2, (rule.top + rule.bottom) / 2
                for frame in frames:
                    if holds(frame, x, y):
                        break
                else:
                    found.append((rule.left, rule.top, rule.right, rule.bottom))
        return found

    cdef vector[Frame] figures(self) except *:
        cdef vector[Frame] found
        cdef Rect own
        for figure in self.source.figures:
            own = rects(figure, 1)[0]
            found.push_back(Frame(own.left, own.top, own.right, own.bottom))
        return found

    def holders(self, turned, is_caption):
        """For each line: the first figure that it lies in or labels, or -1. `is_caption` takes a line's number."""
        cdef int count = self.lines.size(), at, number = 0, ring
        cdef vector[int] is_turned = ints(turned, count), found = vector[int](count, -1)
        cdef float small = <float>0.85 * median(floats(self.glyphs.sizes))
        cdef Frame figure, frame, near
        cdef Line* line
        cdef double x, y
        for figure in self.figures():
            frame = figure
            for ring in range(2):  # the ticks' labels, then the axes'
                near = Frame(
                    frame.left - LABEL_REACH, frame.top - LABEL_REACH, frame.right + LABEL_REACH, frame.bottom + LABEL_REACH
                )
                for at in range(count):
                    line = &self.lines[at]
                    x, y = (line.box.left + line.box.right) / 2, (line.box.top + line.box.bottom) / 2
                    if holds(figure, x, y) or (holds(near, x, y) and line.end - line.start < PROSE
                                               and (is_turned[at] or line.size < small) and not is_caption(at)):
                        frame = Frame(min(frame.left, line.box.left), min(frame.top, line.box.top),
                                      max(frame.right, line.box.right), max(frame.bottom, line.box.bottom))
                        found[at] = number if found[at] < 0 else found[at]
            number += 1
        return found


cdef inline double rounded(double value, double steps) noexcept:
    return rint(value * steps) / steps


cdef inline object shown(double value):
    """To three places. Most are 0 or 1, and need no object of their own."""
    if value == 0:
        return ZERO
    return ONE if value == 1 else <object>rounded(value, 1000)


cdef float median(vector[float] values) noexcept:
    cdef size_t half = values.size() // 2
    if values.empty():
        return 0
    nth_element(values.begin(), values.begin() + half, values.end())
    if values.size() % 2:
        return values[half]
    return (values[max_element(values.begin(), values.begin() + half) - values.begin()] + values[half]) / 2


cdef inline bint holds(Frame frame, double x, double y) noexcept:
    return frame.top <= y <= frame.bottom and frame.left <= x <= frame.right


cdef inline bint is_on_row(Rect shape, Frame line) noexcept:
    return line.top < <float>((shape.top + shape.bottom) / 2) < line.bottom


cdef double underlined(Frame line, double em, vector[Rect]& rules) noexcept:
    """A rule that reaches far past the line is a border."""
    cdef float covered = 0
    cdef Rect rule
    for rule in rules:
        if fabs(rule.top - line.bottom) < 0.3 * em and rule.left > line.left - em and rule.right < line.right + em:
            covered += width(rule)
    return min(covered / (line.right - line.left + 0.01), 1)


cdef bint is_framed(Frame line, vector[Rect]& frames) noexcept:
    cdef double level = (line.top + line.bottom) / 2
    cdef Rect frame
    for frame in frames:
        if frame.top < level < frame.bottom and frame.left < line.left + 1 and frame.right > line.right - 1:
            return True
    return False


cdef bint has_bullet(Frame line, double em, vector[Rect]& bullets) noexcept:
    cdef Rect shape
    for shape in bullets:
        if is_on_row(shape, line) and 0 < line.left - shape.right < 3 * em and 0.12 * em < height(shape) < 1.05 * em:
            return True
    return False
