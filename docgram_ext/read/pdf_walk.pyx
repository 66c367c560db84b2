# cython: boundscheck=False, wraparound=False, cdivision=True, language_level=3
"""Walk a PDFium page's characters and objects without one Python call per character."""

from libc.math cimport atan2, fabs, hypot, INFINITY, M_PI
from libc.stdint cimport uintptr_t
from libc.string cimport memcpy
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

import numpy as np

FUNCTIONS = (
    "FPDFText_CountChars", "FPDFText_GetUnicode", "FPDFText_IsGenerated", "FPDFText_IsHyphen",
    "FPDFText_HasUnicodeMapError", "FPDFText_GetCharBox", "FPDFText_GetLooseCharBox",
    "FPDFText_GetCharOrigin", "FPDFText_GetTextObject", "FPDFPage_CountObjects",
    "FPDFPage_GetObject", "FPDFFormObj_CountObjects", "FPDFFormObj_GetObject",
    "FPDFPageObj_GetType", "FPDFPageObj_GetBounds", "FPDFPageObj_GetMatrix",
    "FPDFPageObj_GetFillColor", "FPDFPageObj_GetStrokeColor", "FPDFPageObj_GetStrokeWidth",
    "FPDFTextObj_GetFont", "FPDFTextObj_GetFontSize", "FPDFTextObj_GetTextRenderMode",
    "FPDFPath_CountSegments", "FPDFPath_GetDrawMode", "FPDFPath_GetPathSegment",
    "FPDFPathSegment_GetPoint", "FPDFPageObj_GetClipPath", "FPDFClipPath_CountPaths",
    "FPDFClipPath_CountPathSegments", "FPDFClipPath_GetPathSegment",
    "FPDFPathSegment_GetType",
)

cdef struct Matrix:
    float a, b, c, d, e, f

cdef struct Rect:
    float left, top, right, bottom

# PDFium's entry points, in the order of FUNCTIONS.
cdef struct Pdfium:
    int (*count_chars)(void*) noexcept nogil
    unsigned (*unicode)(void*, int) noexcept nogil
    int (*is_generated)(void*, int) noexcept nogil
    int (*is_hyphen)(void*, int) noexcept nogil
    int (*has_map_error)(void*, int) noexcept nogil
    int (*char_box)(void*, int, double*, double*, double*, double*) noexcept nogil
    int (*loose_box)(void*, int, Rect*) noexcept nogil
    int (*char_origin)(void*, int, double*, double*) noexcept nogil
    void* (*text_object)(void*, int) noexcept nogil
    int (*count_page_objects)(void*) noexcept nogil
    void* (*page_object)(void*, int) noexcept nogil
    int (*count_form_objects)(void*) noexcept nogil
    void* (*form_object)(void*, unsigned long) noexcept nogil
    int (*object_type)(void*) noexcept nogil
    int (*bounds)(void*, float*, float*, float*, float*) noexcept nogil
    int (*matrix)(void*, Matrix*) noexcept nogil
    int (*fill_colour)(void*, unsigned*, unsigned*, unsigned*, unsigned*) noexcept nogil
    int (*stroke_colour)(void*, unsigned*, unsigned*, unsigned*, unsigned*) noexcept nogil
    int (*stroke_width)(void*, float*) noexcept nogil
    void* (*font)(void*) noexcept nogil
    int (*font_size)(void*, float*) noexcept nogil
    int (*render_mode)(void*) noexcept nogil
    int (*count_segments)(void*) noexcept nogil
    int (*draw_mode)(void*, int*, int*) noexcept nogil
    void* (*segment)(void*, int) noexcept nogil
    int (*segment_point)(void*, float*, float*) noexcept nogil
    void* (*clip_path)(void*) noexcept nogil
    int (*count_clips)(void*) noexcept nogil
    int (*count_clip_segments)(void*, int) noexcept nogil
    void* (*clip_segment)(void*, int, int) noexcept nogil
    int (*segment_type)(void*) noexcept nogil

cdef enum:
    TEXT_OBJECT = 1
    PATH_OBJECT = 2
    FORM_OBJECT = 5
    DEEPEST_FORM = 32
    LARGE_SHAPE = 20  # points; the clipping of smaller ones is not worth asking for
    MOST_CLIP_POINTS = 64
    MOST_TRACED_POINTS = 4000  # of one path; a longer one is a plot or a map
    LINE_TO = 0
    MOVE_TO = 2
    # The kinds of a path's parts, as in docgram.read.pdf.glyphs.
    STROKE = 0
    FILL = 1
    CURVE = 2
    # The flags of docgram.pdf.glyphs.
    UNMAPPED = 1
    HYPHEN = 2
    SPACE_BEFORE = 4
    INVISIBLE = 8
    LIGATURE_TAIL = 16

# What the characters of one text object share.
cdef struct Run:
    void* handle
    Matrix outer  # from the enclosing form to the page
    float size, angle
    int font, order, colour, flags
    bint seen

cdef struct Glyph:
    Rect box, loose
    float x, y, size, angle
    int code, font, flags, order, colour

cdef struct Shape:
    Rect box
    int type, order, colour, segments

cdef struct Part:
    Rect box
    float kind, colour


cdef inline Matrix compose(Matrix first, Matrix then) noexcept nogil:
    return Matrix(
        first.a * then.a + first.b * then.c, first.a * then.b + first.b * then.d,
        first.c * then.a + first.d * then.c, first.c * then.b + first.d * then.d,
        first.e * then.a + first.f * then.c + then.e, first.e * then.b + first.f * then.d + then.f,
    )


cdef inline Rect transform(Matrix m, float x0, float y0, float x1, float y1) noexcept nogil:
    return Rect(
        min(m.a * x0, m.a * x1) + min(m.c * y0, m.c * y1) + m.e,
        min(m.b * x0, m.b * x1) + min(m.d * y0, m.d * y1) + m.f,
        max(m.a * x0, m.a * x1) + max(m.c * y0, m.c * y1) + m.e,
        max(m.b * x0, m.b * x1) + max(m.d * y0, m.d * y1) + m.f,
    )


cdef inline Rect intersect(Rect one, Rect two) noexcept nogil:
    return Rect(max(one.left, two.left), max(one.top, two.top), min(one.right, two.right), min(one.bottom, two.bottom))


cdef inline Rect unite(Rect one, Rect two) noexcept nogil:
    return Rect(min(one.left, two.left), min(one.top, two.top), max(one.right, two.right), max(one.bottom, two.bottom))


cdef class Walk:
    cdef Pdfium pdfium
    cdef Matrix view
    cdef int objects
    cdef vector[Run] runs
    cdef vector[Glyph] glyphs
    cdef vector[Shape] shapes
    cdef vector[Part] parts
    cdef vector[uintptr_t] fonts
    cdef unordered_map[uintptr_t, int] run_of, font_of

    cdef int colour(self, void* item, bint stroked) noexcept:
        cdef unsigned red = 0, green = 0, blue = 0, alpha = 0
        if stroked:
            self.pdfium.stroke_colour(item, &red, &green, &blue, &alpha)
        else:
            self.pdfium.fill_colour(item, &red, &green, &blue, &alpha)
        return red << 16 | green << 8 | blue

    cdef Rect clipped(self, void* item, Matrix outer, Rect box) noexcept:
        """A plot's curve may run far beyond its frame, unseen."""
        cdef void* clip = self.pdfium.clip_path(item)
        cdef int path, count, at
        cdef float x = 0, y = 0
        cdef Rect hull
        for path in range(self.pdfium.count_clips(clip) if clip != NULL else 0):
            count = self.pdfium.count_clip_segments(clip, path)
            if 0 < count <= MOST_CLIP_POINTS:
                hull = Rect(INFINITY, INFINITY, -INFINITY, -INFINITY)
                for at in range(count):
                    self.pdfium.segment_point(self.pdfium.clip_segment(clip, path, at), &x, &y)
                    hull = Rect(min(hull.left, x), min(hull.top, y), max(hull.right, x), max(hull.bottom, y))
                box = intersect(box, transform(outer, hull.left, hull.top, hull.right, hull.bottom))
        return box

    cdef void visit(self, void* item, Matrix outer, Rect window, int depth) noexcept:
        cdef int kind = self.pdfium.object_type(item), index
        cdef Matrix own = Matrix(1, 0, 0, 1, 0, 0)
        self.pdfium.matrix(item, &own)
        self.objects += 1
        if kind == TEXT_OBJECT:
            self.add_run(item, compose(own, outer), outer)
        elif kind != FORM_OBJECT:
            self.add_shape(item, kind, compose(own, outer), outer, window)
        elif depth < DEEPEST_FORM:
            window = self.clipped(item, outer, window)
            for index in range(self.pdfium.count_form_objects(item)):
                self.visit(self.pdfium.form_object(item, index), compose(own, outer), window, depth + 1)

    cdef void add_run(self, void* item, Matrix whole, Matrix outer) noexcept:
        cdef float size = 0
        cdef uintptr_t font = <uintptr_t> self.pdfium.font(item)
        cdef int mode = self.pdfium.render_mode(item)
        self.pdfium.font_size(item, &size)
        if self.font_of.count(font) == 0:
            self.font_of[font] = self.fonts.size()
            self.fonts.push_back(font)
        self.run_of[<uintptr_t> item] = self.runs.size()
        self.runs.push_back(Run(
            item, outer, fabs(size) * hypot(whole.c, whole.d),
            atan2(-whole.b * size, whole.a * size) * 180 / M_PI, self.font_of[font], self.objects,
            self.colour(item, False), INVISIBLE if mode == 3 or mode == 7 else 0, False,
        ))

    cdef void add_shape(self, void* item, int kind, Matrix whole, Matrix outer, Rect window) noexcept:
        cdef float x0 = 0, y0 = 0, x1 = 0, y1 = 0, width = 0
        cdef int filled = 1, stroked = 0, segments = 0
        cdef Rect box
        self.pdfium.bounds(item, &x0, &y0, &x1, &y1)
        box = transform(outer, x0, y0, x1, y1)
        if kind == PATH_OBJECT:
            self.pdfium.draw_mode(item, &filled, &stroked)
            if not filled and not stroked:
                return
            segments = self.pdfium.count_segments(item)
        if segments == 2 and stroked:
            # PDFium pads a stroke on all sides; a fraction bar's true ends matter.
            self.pdfium.segment_point(self.pdfium.segment(item, 0), &x0, &y0)
            self.pdfium.segment_point(self.pdfium.segment(item, 1), &x1, &y1)
            self.pdfium.stroke_width(item, &width)
            if y0 == y1:
                box = transform(whole, x0, y0 - width / 2, x1, y0 + width / 2)
            elif x0 == x1:
                box = transform(whole, x0 - width / 2, y0, x0 + width / 2, y1)
        if max(box.right - box.left, box.bottom - box.top) > LARGE_SHAPE:
            box = self.clipped(item, outer, box)
        box = intersect(box, window)
        if not (box.left <= box.right and box.top <= box.bottom):
            return
        self.shapes.push_back(Shape(box, kind, self.objects, self.colour(item, stroked), segments))
        if 0 < segments <= MOST_TRACED_POINTS:
            self.trace_path(item, segments, whole, box, filled, stroked)
        else:
            self.parts.push_back(Part(box, CURVE, 0))

    cdef void trace_path(self, void* item, int count, Matrix whole, Rect seen, bint filled, bint stroked) noexcept:
        """One path may draw a whole grid: take it apart into straight strokes and filled rectangles."""
        cdef float x = 0, y = 0, slanted = 0, straight = 0
        cdef int at, step, stroke = self.colour(item, True), fill = self.colour(item, False)
        cdef size_t first = self.parts.size()
        cdef Rect point, last, side, outline
        for at in range(count + 1):
            step = self.pdfium.segment_type(self.pdfium.segment(item, at)) if at < count else MOVE_TO
            if step == MOVE_TO and at:
                # A border with mitred corners is thin, and a box with rounded ones is mostly straight.
                if slanted > 0.3 * straight and min(outline.right - outline.left, outline.bottom - outline.top) > 2:
                    self.parts.resize(first)
                    self.add_part(outline, seen, CURVE, 0)
                elif filled:
                    self.add_part(outline, seen, FILL, fill)
                first, slanted, straight = self.parts.size(), 0, 0
            if at == count:
                break
            self.pdfium.segment_point(self.pdfium.segment(item, at), &x, &y)
            point = transform(whole, x, y, x, y)
            if step == MOVE_TO or not at:
                outline = point
            else:
                side, outline = unite(last, point), unite(outline, point)
                x, y = side.right - side.left, side.bottom - side.top
                if step != LINE_TO or min(x, y) > 0.1 + 0.005 * max(x, y):
                    slanted += x + y
                else:
                    straight += x + y
                    if stroked:
                        self.add_part(side, seen, STROKE, stroke)
            last = point

    cdef void add_part(self, Rect box, Rect seen, int kind, int colour) noexcept:
        box = intersect(box, Rect(seen.left - 0.1, seen.top - 0.1, seen.right + 0.1, seen.bottom + 0.1))
        if box.left <= box.right and box.top <= box.bottom:
            self.parts.push_back(Part(box, kind, colour))

    cdef void read_characters(self, void* text) noexcept:
        cdef int index, code, pending = 0
        cdef double left = 0, right = 0, bottom = 0, top = 0, x = 0, y = 0
        cdef void* item
        cdef Run* run = NULL
        cdef Glyph* last
        cdef Rect loose, box
        for index in range(self.pdfium.count_chars(text)):
            if self.pdfium.is_generated(text, index) == 1:
                pending = SPACE_BEFORE
                continue
            item = self.pdfium.text_object(text, index)
            if run == NULL or run.handle != item:
                if self.run_of.count(<uintptr_t> item) == 0:
                    continue
                run = &self.runs[self.run_of[<uintptr_t> item]]
                run.seen = True
            code = self.pdfium.unicode(text, index)
            self.pdfium.char_box(text, index, &left, &right, &bottom, &top)
            self.pdfium.char_origin(text, index, &x, &y)
            box = transform(self.view, left, bottom, right, top)
            if self.pdfium.has_map_error(text, index) == 1 or code == 0:
                pending |= UNMAPPED
            elif code == 2 and self.pdfium.is_hyphen(text, index) == 1:
                code = 0x2D
                pending |= HYPHEN
            # An extension font keeps a tall parenthesis where other fonts keep the space.
            if (code == 0x20 or code == 0xA0) and y - bottom < run.size:
                pending = SPACE_BEFORE
                continue
            if not self.glyphs.empty():
                last = &self.glyphs.back()
                if 0xDC00 <= code < 0xE000 and 0xD800 <= last.code < 0xDC00:
                    last.code = 0x10000 + ((last.code - 0xD800) << 10) + code - 0xDC00
                    pending = 0
                    continue
                if (last.order == run.order and last.box.left == box.left
                        and last.box.right == box.right and last.box.top == box.top
                        and box.right > box.left):
                    pending |= LIGATURE_TAIL
            self.pdfium.loose_box(text, index, &loose)
            self.glyphs.push_back(Glyph(
                box, transform(self.view, loose.left, loose.bottom, loose.right, loose.top),
                self.view.a * x + self.view.c * y + self.view.e,
                self.view.b * x + self.view.d * y + self.view.f,
                run.size, run.angle, code, run.font, pending | run.flags, run.order, run.colour,
            ))
            pending = 0

    cdef void restore_parentheses(self) noexcept:
        """PDFium drops a code 0x20 that follows a space, even where it is a tall parenthesis."""
        cdef float x0 = 0, y0 = 0, x1 = 0, y1 = 0
        cdef Matrix own
        cdef Rect box
        cdef Run run
        for run in self.runs:
            if run.seen or not self.pdfium.bounds(run.handle, &x0, &y0, &x1, &y1):
                continue
            self.pdfium.matrix(run.handle, &own)
            own = compose(own, run.outer)
            box = transform(run.outer, x0, y0, x1, y1)
            if box.bottom - own.f > 1.4 * run.size and 0 < box.right - box.left < run.size:
                self.glyphs.push_back(Glyph(
                    box, box, own.e, own.f, run.size, run.angle, 0x20, run.font,
                    UNMAPPED | SPACE_BEFORE | run.flags, run.order, run.colour,
                ))


cdef object as_table(const void* rows, size_t count, size_t row_bytes):
    table = np.empty((count, row_bytes // 4), np.float32)
    cdef float[:, ::1] view = table
    if count:
        memcpy(&view[0, 0], rows, count * row_bytes)
    return table


def walk_page(const uintptr_t[::1] functions, uintptr_t page, uintptr_t text, tuple view):
    """Return a table of glyphs, a table of other objects, one of their parts, and the handles of the fonts."""
    cdef Walk walk = Walk()
    cdef int index
    if functions.shape[0] * sizeof(uintptr_t) != sizeof(Pdfium):
        raise ValueError("one address is needed for each name in FUNCTIONS")
    memcpy(&walk.pdfium, &functions[0], sizeof(Pdfium))
    walk.view = Matrix(view[0], view[1], view[2], view[3], view[4], view[5])
    for index in range(walk.pdfium.count_page_objects(<void*> page)):
        walk.visit(walk.pdfium.page_object(<void*> page, index), walk.view, Rect(-1e5, -1e5, 1e5, 1e5), 0)
    walk.read_characters(<void*> text)
    walk.restore_parentheses()
    return (
        as_table(walk.glyphs.data(), walk.glyphs.size(), sizeof(Glyph)),
        as_table(walk.shapes.data(), walk.shapes.size(), sizeof(Shape)),
        as_table(walk.parts.data(), walk.parts.size(), sizeof(Part)),
        list(walk.fonts),
    )
