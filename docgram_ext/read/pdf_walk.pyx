# cython: boundscheck=False, wraparound=False, cdivision=True, language_level=3
"""Walk a PDFium page's characters and objects without one Python call per character."""

from libc.math cimport atan2, fabs, hypot, sqrt, INFINITY, M_PI
from libc.stdint cimport uintptr_t
from libc.stdlib cimport abs as absolute
from libc.string cimport memcpy
from libcpp.algorithm cimport is_sorted, reverse, stable_sort
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from docgram_ext.read.pdfium cimport Matrix, Pdfium, compose, holds, intersect, reach, transform
from docgram_ext.vectors cimport Rect, data_of, rect_array, unite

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
    "FPDFClipPath_CountPathSegments", "FPDFClipPath_GetPathSegment", "FPDFPathSegment_GetType",
    "FPDFPageObj_GetMarkedContentID", "FPDFPageObj_CountMarks", "FPDFPageObj_GetMark",
    "FPDFPageObjMark_GetName", "FPDFPageObjMark_GetParamBlobValue", "FPDFPageObj_RemoveMark",
    "FPDFPageObj_Transform", "FPDFFont_GetGlyphWidth", "FPDFPage_GetAnnotCount", "FPDFPage_GetAnnot",
    "FPDFAnnot_GetSubtype", "FPDFPage_CloseAnnot", "FPDFLink_Enumerate", "FPDFLink_GetAction",
    "FPDFAction_GetURIPath",
)

cdef enum:
    TEXT_OBJECT = 1
    PATH_OBJECT = 2
    IMAGE_OBJECT = 3
    FORM_OBJECT = 5
    FREE_TEXT = 3
    WIDGET = 20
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
    MOST_BACKDROPS = 4000
    FAR_AWAY = 1000000
    WHITE = 0xFFFFFF
    PICTURE = -1  # for the colour of an image or a shading
    STROKE_OF_L = 0x337
    CAPITAL_L_WITH_STROKE = 0x141
    # What drawing adds to a font.
    THICKENED = 1
    SLANTED = 2
    # The flags of docgram.read.pdf.glyphs.
    UNMAPPED = 1
    HYPHEN = 2
    SPACE_BEFORE = 4
    INVISIBLE = 8
    LIGATURE_TAIL = 16
    PRINTED_SPACE_BEFORE = 32
    PRINTED_SPACE_AFTER = 64
    MIRRORED = 128
    ANNOTATION = 256
    ARTIFACT = 512

cdef float THICKEST_RULE = 2.5, TINY = 1e-12

# What an object takes over from the forms and the marked content around it.
cdef struct Context:
    int flags, content_id
    int actual_text  # an index in Walk.actual_texts, or -1
    bint may_be_in_layer

# What the characters of one text object share.
cdef struct Run:
    void* handle
    uintptr_t font
    Matrix whole  # from its text space to the page
    Rect box, window  # its ink; what its clip paths leave of the page
    Context context
    float size, scale, angle  # `scale` is the size along the baseline
    float dx, dy, up_x, up_y  # unit vectors: along the baseline, and along the stems without signs
    int style, order, colour
    int font_index  # -1 until one of its glyphs is made
    bint is_outlined  # in a second colour
    bint seen, hidden

cdef struct Glyph:
    Rect box, loose
    float x, y, size, angle, advance
    int code, font, flags, order, colour, content_id, actual_text

# A glyph or a space, before the spaces become flags.
cdef struct Character:
    Glyph glyph
    int run
    float along  # the baseline
    bint is_space

# A filled area, which text may vanish against or under.
cdef struct Backdrop:
    Rect box
    int order, colour
    bint is_rectangle

cdef struct Shape:
    Rect box
    int type, order, colour, segments

cdef struct Part:
    Rect box
    int kind, colour


cdef inline bint is_blank(int code) noexcept nogil:
    return (code in (0x09, 0x0A, 0x0D, 0x20, 0xA0, 0x2028, 0x2029, 0x202F, 0x205F, 0x3000)
            or 0x2000 <= code <= 0x200A)


cdef inline bint is_control(int code) noexcept nogil:
    """Marks of direction and of places to break. The joiners are no such: they are part of the spelling."""
    return code in (0x61C, 0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF) or 0x202A <= code <= 0x202E or 0x2066 <= code <= 0x2069


cdef inline bint is_right_to_left(int code) noexcept nogil:
    return 0x590 <= code <= 0x8FF or 0xFB1D <= code <= 0xFDFF or 0xFE70 <= code <= 0xFEFC


cdef inline bint is_shaped(int code) noexcept nogil:
    """Of a script whose letters have several forms, such as Arabic and those of India."""
    return 0x600 <= code < 0x1100 or 0x1780 <= code < 0x18B0 or 0xFB50 <= code < 0xFF00


cdef inline bint look_alike(int one, int two) noexcept nogil:
    return max(absolute((one >> 16) - (two >> 16)), absolute((one >> 8 & 255) - (two >> 8 & 255)),
               absolute((one & 255) - (two & 255))) <= 8


cdef bint drawn_earlier(const Character& one, const Character& two) noexcept nogil:
    return one.run < two.run


cdef bint further_left(const Character& one, const Character& two) noexcept nogil:
    if one.run != two.run or one.along != two.along:
        return one.run < two.run or (one.run == two.run and one.along < two.along)
    return is_right_to_left(one.glyph.code) and not is_right_to_left(two.glyph.code)  # of one glyph


cdef Pdfium entry_points(bytes functions) except *:
    cdef Pdfium pdfium
    if len(functions) != sizeof(Pdfium):
        raise ValueError("one address is needed for each name in FUNCTIONS")
    memcpy(&pdfium, <char*> functions, sizeof(Pdfium))
    return pdfium


def has_written_annotations(bytes functions, uintptr_t page):
    """Whether the page has a form field or a note that is written on it."""
    cdef Pdfium pdfium = entry_points(functions)
    cdef void* annotation
    cdef int at, kind
    for at in range(pdfium.count_annotations(<void*> page)):
        annotation = pdfium.annotation(<void*> page, at)
        kind = pdfium.annotation_type(annotation)
        pdfium.close_annotation(annotation)
        if kind == FREE_TEXT or kind == WIDGET:
            return True
    return False


def addressed_links(bytes functions, uintptr_t document, uintptr_t page, int most):
    """The handle and the address of each link that has one."""
    cdef Pdfium pdfium = entry_points(functions)
    cdef vector[char] address
    cdef void* link = NULL
    cdef void* action
    cdef int at = 0
    found = []
    while len(found) < most and pdfium.next_link(<void*> page, &at, &link):
        action = pdfium.link_action(link)
        address.resize(pdfium.action_address(<void*> document, action, NULL, 0) if action != NULL else 0)
        if address.size() > 1:
            pdfium.action_address(<void*> document, action, address.data(), address.size())
            found.append((<uintptr_t> link, <bytes> address.data()))
    return found


cdef class Walk:
    """Visits a page's objects on creation. Then `hide` what does not show, load the page's text, and `read` it.

    The page is changed on the way, so it serves one walk only.
    """

    cdef Pdfium pdfium
    cdef Matrix view
    cdef int objects
    cdef vector[Run] runs
    cdef vector[Glyph] glyphs
    cdef vector[Shape] shapes
    cdef vector[Part] parts
    cdef vector[Character] characters
    cdef vector[Backdrop] backdrops
    cdef vector[uintptr_t] fonts  # each handle, with a style in its lowest bits
    cdef unordered_map[uintptr_t, int] run_of, font_of, text_of
    cdef unordered_map[uintptr_t, unordered_map[int, float]] widths
    cdef readonly list actual_texts  # as PDF strings

    def __init__(self, bytes functions, uintptr_t page, tuple view, int first_annotation):
        """The page's objects from `first_annotation` on were annotations."""
        cdef int index
        cdef Context context
        self.pdfium = entry_points(functions)
        self.view, self.actual_texts = Matrix(view[0], view[1], view[2], view[3], view[4], view[5]), []
        for index in range(self.pdfium.count_page_objects(<void*> page)):
            context = Context(ANNOTATION if index >= first_annotation else 0, -1, -1, False)
            self.visit(self.pdfium.page_object(<void*> page, index), self.view, Rect(-1e5, -1e5, 1e5, 1e5), context, 0)
        self.take_actual_texts()

    def doubtful_runs(self, bint has_hidden_layers):
        """For each text object that may not show: its index, its handle and its box."""
        cdef Run* run
        cdef size_t at
        found = []
        for at in range(self.runs.size()):
            run = &self.runs[at]
            if run.hidden or run.context.flags & INVISIBLE or not has_ink(run.box, run.size):
                continue
            if (has_hidden_layers and run.context.may_be_in_layer) or self.may_vanish(run):
                found.append((at, <uintptr_t> run.handle, (run.box.left, run.box.top, run.box.right, run.box.bottom)))
        return found

    cpdef void hide(self, size_t index) noexcept:
        """PDFium reads only the first of two equal texts in one place, so a hidden one must make way."""
        self.runs[index].hidden = True
        self.pdfium.move(self.runs[index].handle, 1, 0, 0, 1, FAR_AWAY, FAR_AWAY)

    def read(self, uintptr_t text):
        cdef bint is_reordered = self.read_characters(<void*> text)
        self.study_unseen_runs()
        if is_reordered:
            stable_sort(self.characters.begin(), self.characters.end(), further_left)
        elif not is_sorted(self.characters.begin(), self.characters.end(), drawn_earlier):
            self.put_in_drawing_order()
        self.make_glyphs()

    @property
    def table(self):
        """A row for each glyph, in drawing order, with the columns of `glyph_table`."""
        table = np.empty((self.glyphs.size(), sizeof(Glyph) // 4), np.float32)
        if self.glyphs.size():
            memcpy(data_of(table), self.glyphs.data(), self.glyphs.size() * sizeof(Glyph))
        return table

    @table.setter
    def table(self, table):
        cdef Glyph* rows = <Glyph*> data_of(table)
        self.glyphs.assign(rows, rows + <size_t> table.nbytes // sizeof(Glyph))

    def used_fonts(self):
        """For each: its handle, whether it is thickened and whether slanted, and how many glyphs it has."""
        cdef vector[int] uses = vector[int](self.fonts.size(), 0)
        cdef size_t at
        for at in range(self.glyphs.size()):
            uses[self.glyphs[at].font] += 1
        return [
            (self.fonts[at] >> 2 << 2, self.fonts[at] & THICKENED != 0, self.fonts[at] & SLANTED != 0, uses[at])
            for at in range(self.fonts.size())
        ]

    def glyph_fields(self):
        """Those of `Glyphs` that have a row for each glyph."""
        cdef Glyph* first = self.glyphs.data()
        cdef size_t count = self.glyphs.size(), step = sizeof(Glyph)
        real, whole = np.float32, np.int32
        return dict(
            boxes=column(&first.box, count, step, 4, real), loose_boxes=column(&first.loose, count, step, 4, real),
            origins=column(&first.x, count, step, 2, real), sizes=column(&first.size, count, step, 1, real),
            angles=column(&first.angle, count, step, 1, real), advances=column(&first.advance, count, step, 1, real),
            codes=column(&first.code, count, step, 1, whole), font_indexes=column(&first.font, count, step, 1, whole),
            flags=column(&first.flags, count, step, 1, whole), orders=column(&first.order, count, step, 1, whole),
            colours=column(&first.colour, count, step, 1, whole),
            content_ids=column(&first.content_id, count, step, 1, whole),
        )

    def shape_fields(self):
        """Those of `Glyphs` that tell of paths and images."""
        cdef vector[Shape] rules
        cdef vector[Rect] drawings, images
        cdef Shape shape
        cdef float across, down, thickness, length
        rules.reserve(1)  # so that even an empty vector has an address
        self.parts.reserve(1)
        for shape in self.shapes:
            if shape.type != IMAGE_OBJECT and shape.colour == WHITE:
                continue
            across, down = shape.box.right - shape.box.left, shape.box.bottom - shape.box.top
            thickness, length = min(across, down), max(across, down)
            if thickness <= THICKEST_RULE and length >= 2 * thickness and shape.segments <= 6:
                if length > 0:
                    rules.push_back(shape)
            elif shape.type == IMAGE_OBJECT:
                images.push_back(shape.box)
            else:
                drawings.push_back(shape.box)
        return dict(
            rules=column(&rules.data().box, rules.size(), sizeof(Shape), 4, np.float32),
            rule_orders=column(&rules.data().order, rules.size(), sizeof(Shape), 1, np.int32),
            rule_colours=column(&rules.data().colour, rules.size(), sizeof(Shape), 1, np.int32),
            drawings=rect_array(drawings), images=rect_array(images),
            parts=column(&self.parts.data().box, self.parts.size(), sizeof(Part), 4, np.float32),
            part_looks=column(&self.parts.data().kind, self.parts.size(), sizeof(Part), 2, np.int32),
        )

    cdef void put_in_drawing_order(self) noexcept:
        cdef vector[size_t] places = vector[size_t](self.runs.size() + 1, 0)
        cdef vector[Character] ordered = vector[Character](self.characters.size())
        cdef size_t at
        for at in range(self.characters.size()):
            places[self.characters[at].run + 1] += 1
        for at in range(self.runs.size()):
            places[at + 1] += places[at]
        for at in range(self.characters.size()):
            ordered[places[self.characters[at].run]] = self.characters[at]
            places[self.characters[at].run] += 1
        self.characters.swap(ordered)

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

    cdef void visit(self, void* item, Matrix outer, Rect window, Context context, int depth) noexcept:
        cdef int kind = self.pdfium.object_type(item), index
        cdef Matrix own = Matrix(1, 0, 0, 1, 0, 0)
        self.pdfium.matrix(item, &own)
        self.objects += 1
        if kind == TEXT_OBJECT:
            self.add_run(item, compose(own, outer), outer, self.clipped(item, outer, window), self.marked(item, context))
        elif kind != FORM_OBJECT:
            self.add_backdrop(item, kind, outer)
            if not context.flags & ANNOTATION:  # the frame of a field is no figure
                self.add_shape(item, kind, compose(own, outer), outer, window)
        elif depth < DEEPEST_FORM:
            window, context = self.clipped(item, outer, window), self.marked(item, context)
            context.may_be_in_layer = True  # PDFium does not tell a form's layer
            for index in range(self.pdfium.count_form_objects(item)):
                self.visit(self.pdfium.form_object(item, index), compose(own, outer), window, context, depth + 1)

    cdef Context marked(self, void* item, Context context) noexcept:
        cdef unsigned short name[12]
        cdef unsigned long length = 0
        cdef vector[unsigned char] text
        cdef void* mark
        cdef int at, count = self.pdfium.count_marks(item)
        if count > 0 and self.pdfium.content_id(item) >= 0:
            context.content_id = self.pdfium.content_id(item)
        for at in range(count):
            mark = self.pdfium.mark(item, at)
            if self.pdfium.mark_name(mark, name, sizeof(name), &length) and length <= sizeof(name):
                context.may_be_in_layer |= is_named(name, length, b"OC")
                context.flags |= ARTIFACT if is_named(name, length, b"Artifact") else 0
            if context.actual_text < 0 and self.pdfium.mark_string(mark, b"ActualText", NULL, 0, &length) and length:
                if self.text_of.count(<uintptr_t> mark) == 0:
                    text.resize(length)
                    self.pdfium.mark_string(mark, b"ActualText", text.data(), length, &length)
                    self.text_of[<uintptr_t> mark] = len(self.actual_texts)
                    self.actual_texts.append((<char*> text.data())[:length])
                context.actual_text = self.text_of[<uintptr_t> mark]
        return context

    cdef void take_actual_texts(self) noexcept:
        """PDFium would put them in the place of their glyphs, but it loses characters and all geometry."""
        cdef unsigned long length = 0
        cdef void* mark
        cdef int at
        cdef Run run
        for run in self.runs:
            for at in reversed(range(self.pdfium.count_marks(run.handle) if run.context.actual_text >= 0 else 0)):
                mark = self.pdfium.mark(run.handle, at)
                if self.pdfium.mark_string(mark, b"ActualText", NULL, 0, &length):
                    self.pdfium.remove_mark(run.handle, mark)

    cdef void add_run(self, void* item, Matrix whole, Matrix outer, Rect window, Context context) noexcept:
        cdef float size = 0, x0 = 0, y0 = 0, x1 = 0, y1 = 0
        cdef unsigned red = 0, green = 0, blue = 0, alpha = 255
        cdef int mode = self.pdfium.render_mode(item)
        cdef bint is_stroked = mode == 2 or mode == 6, is_hollow = mode == 1 or mode == 5
        cdef float across = hypot(whole.c, whole.d), along = hypot(whole.a, whole.b)
        cdef float shear = (whole.a * whole.c + whole.b * whole.d) / max(along * across, 1e-12)
        cdef int colour = self.colour(item, is_hollow)
        self.pdfium.font_size(item, &size)
        self.pdfium.bounds(item, &x0, &y0, &x1, &y1)
        self.pdfium.fill_colour(item, &red, &green, &blue, &alpha)
        if mode == 3 or mode == 7 or (mode == 0 and alpha == 0):
            context.flags |= INVISIBLE
        if whole.a * whole.d > whole.b * whole.c:  # the view itself turns the page over once
            context.flags |= MIRRORED
        if size < 0:
            whole, size = Matrix(-whole.a, -whole.b, -whole.c, -whole.d, whole.e, whole.f), -size
        self.run_of[<uintptr_t> item] = self.runs.size()
        self.runs.push_back(Run(
            item, <uintptr_t> self.pdfium.font(item), whole, transform(outer, x0, y0, x1, y1), window, context,
            size * across, size * along, atan2(-whole.b, whole.a) * 180 / M_PI,
            whole.a / max(along, TINY), whole.b / max(along, TINY),
            <float> fabs(whole.c) / max(across, TINY), <float> fabs(whole.d) / max(across, TINY),
            (THICKENED if is_stroked else 0) | (SLANTED if 0.1 < fabs(shear) < 0.6 else 0), self.objects, colour, -1,
            is_stroked and not look_alike(colour, self.colour(item, True)), False, False,
        ))
        if not shows_in(self.runs.back().box, window, 0):
            self.hide(self.runs.size() - 1)

    cdef void add_backdrop(self, void* item, int kind, Matrix outer) noexcept:
        cdef float x0 = 0, y0 = 0, x1 = 0, y1 = 0
        cdef int filled = 1, stroked = 0
        cdef Rect box
        if kind == PATH_OBJECT:
            self.pdfium.draw_mode(item, &filled, &stroked)
        if filled and self.backdrops.size() < MOST_BACKDROPS and self.pdfium.bounds(item, &x0, &y0, &x1, &y1):
            box = transform(outer, x0, y0, x1, y1)
            if min(box.right - box.left, box.bottom - box.top) > 3:
                self.backdrops.push_back(Backdrop(
                    self.clipped(item, outer, box), self.objects,
                    self.colour(item, False) if kind == PATH_OBJECT else PICTURE,
                    kind == PATH_OBJECT and self.pdfium.count_segments(item) <= 5,
                ))

    cdef bint may_vanish(self, Run* run) noexcept:
        """It has the colour of what lies under it, or a rectangle covers it. With a picture it may be OCR."""
        cdef float x = (run.box.left + run.box.right) / 2, y = (run.box.top + run.box.bottom) / 2
        cdef Backdrop* backdrop
        cdef int at
        for at in reversed(range(<int> self.backdrops.size())):
            backdrop = &self.backdrops[at]
            if not holds(backdrop.box, Rect(x, y, x, y)):
                continue
            if backdrop.colour == PICTURE:
                return False
            if backdrop.order > run.order:
                if backdrop.is_rectangle and holds(backdrop.box, run.box):
                    return True
            elif backdrop.is_rectangle or look_alike(run.colour, WHITE):
                return look_alike(run.colour, backdrop.colour) and not run.is_outlined
        return look_alike(run.colour, WHITE) and not run.is_outlined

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
        cdef Rect point, side, last = seen, outline = seen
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

    cdef bint read_characters(self, void* text) noexcept:
        """Returns whether there is right-to-left text, which PDFium has put in an order of its own."""
        cdef int index, code, number = -1, flags = 0
        cdef double left = 0, right = 0, bottom = 0, top = 0, x = 0, y = 0
        cdef bint is_reordered = False
        cdef void* item
        cdef Run* run = NULL
        cdef Glyph* last
        cdef Rect loose
        cdef int count = max(self.pdfium.count_chars(text), 0)
        self.characters.reserve(count + self.runs.size())
        for index in range(count):
            code = self.pdfium.unicode(text, index)
            if code <= 0x20 and self.pdfium.is_generated(text, index) == 1:  # it makes only spaces and line breaks
                flags = SPACE_BEFORE
                continue
            item = self.pdfium.text_object(text, index)
            if run == NULL or run.handle != item:
                if self.run_of.count(<uintptr_t> item) == 0:
                    continue
                number = self.run_of[<uintptr_t> item]
                run = &self.runs[number]
                run.seen = True
            if run.hidden:
                continue
            if self.pdfium.has_map_error(text, index) == 1 or code == 0:
                flags |= UNMAPPED
            elif code == 2 and self.pdfium.is_hyphen(text, index) == 1:
                code = 0x2D
                flags |= HYPHEN
            if 0xDC00 <= code < 0xE000 and not self.characters.empty():
                last = &self.characters.back().glyph
                if 0xD800 <= last.code < 0xDC00:
                    last.code = 0x10000 + ((last.code - 0xD800) << 10) + code - 0xDC00
                    flags = 0
                    continue
            is_reordered |= is_right_to_left(code)
            self.pdfium.char_box(text, index, &left, &right, &bottom, &top)
            self.pdfium.char_origin(text, index, &x, &y)
            if flags & SPACE_BEFORE and not is_reordered:
                code = self.restore_space(text, index, number, code, x, y)
            self.pdfium.loose_box(text, index, &loose)
            self.add_character(
                number, code, flags, transform(self.view, left, bottom, right, top),
                transform(self.view, loose.left, loose.bottom, loose.right, loose.top),
                self.view.a * x + self.view.c * y + self.view.e, self.view.b * x + self.view.d * y + self.view.f,
            )
            flags = 0
        return is_reordered

    cdef int restore_space(self, void* text, int index, int number, int code, double x, double y) noexcept:
        """PDFium drops a code 0x20 that follows a space of its own making, but that space stands in its place.

        Returns the code of the glyph after it: TeX has the stroke of Ł at 0x20, and draws it just inside the L.
        """
        cdef double lost_x = 0, lost_y = 0
        cdef float size = self.runs[number].size
        cdef Rect at
        if self.pdfium.text_object(text, index - 1) != self.runs[number].handle:
            return code
        self.pdfium.char_origin(text, index - 1, &lost_x, &lost_y)
        if code == ord("L") and lost_y == y and 0.02 * size < lost_x - x < 0.08 * size:
            return CAPITAL_L_WITH_STROKE
        if hypot(lost_x - x, lost_y - y) > 0.1 * size:
            at = transform(self.view, lost_x, lost_y, lost_x, lost_y)
            self.add_character(number, 0x20, 0, at, at, at.left, at.top)
        return code

    cdef void add_character(self, int number, int code, int flags, Rect box, Rect loose, float x, float y) noexcept:
        cdef Run* run = &self.runs[number]
        cdef bint is_usual = 0x20 < code < 0xA0, is_inked = is_usual or has_ink(box, run.size), is_space = False
        cdef float depth = 0 if is_usual else reach(box, x, y, -run.dy, run.dx)
        if is_usual:
            pass
        elif flags & UNMAPPED and code < 0x100 and code != 0x20 and code != 0xA0:
            is_space = not is_inked and code <= 0x20 and run.context.actual_text < 0
        elif is_control(code) or (code == 0xAD and not is_inked):
            return
        elif code == 0x20 and is_inked and not run.context.flags & (INVISIBLE | MIRRORED) and depth > run.size:
            pass  # an extension font keeps a tall parenthesis where other fonts keep the space
        elif is_blank(code):
            is_space = True
            if code == 0x20 and is_inked and depth < -0.15 * run.size:
                code = STROKE_OF_L
        self.characters.push_back(Character(
            Glyph(box, loose, x, y, run.size, run.angle, 0 if is_space else advance_in(loose, x, y, run), code, 0,
                  flags | run.context.flags, run.order, run.colour, run.context.content_id, run.context.actual_text),
            number, x * run.dx + y * run.dy, is_space,
        ))

    cdef void study_unseen_runs(self) noexcept:
        """PDFium leaves out a lone space, a second print of a text, and a code 0x20 after a space."""
        cdef int number, other
        cdef Run* run
        cdef Run* first
        cdef float shift
        for number in range(<int> self.runs.size()):
            run = &self.runs[number]
            if run.seen or run.hidden:
                continue
            if run.box.right - run.box.left < 0.01 or run.box.bottom - run.box.top < 0.01:
                self.add_character(number, 0x20, 0, run.box, run.box, run.whole.e, run.whole.f)
                continue
            for other in reversed(range(max(number - 6, 0), number)):
                first = &self.runs[other]
                shift = max(fabs(run.box.left - first.box.left), fabs(run.box.right - first.box.right),
                            fabs(run.box.top - first.box.top), fabs(run.box.bottom - first.box.bottom))
                if first.seen and shift < 0.1 * run.size:
                    first.window = unite(first.window, run.window)
                    if shift > 0.005 * run.size and first.colour == run.colour:
                        first.style |= THICKENED
                    break
            else:
                if run.box.bottom - run.whole.f > 1.4 * run.size and run.box.right - run.box.left < run.size:
                    self.add_character(number, 0x20, UNMAPPED | SPACE_BEFORE, run.box, run.box, run.whole.e, run.whole.f)

    cdef void make_glyphs(self) noexcept:
        cdef size_t at = 0, end, other, count = self.characters.size()
        cdef Character* own
        cdef Character* space = NULL
        cdef Character* last = NULL
        cdef Run* run
        self.glyphs.reserve(count + 1)
        while at < count:
            own, end = &self.characters[at], at + 1
            run = &self.runs[own.run]
            if own.is_space:
                if own.glyph.code == STROKE_OF_L and end < count and strike(&self.characters[end], own):
                    self.characters[end].glyph.flags |= own.glyph.flags & SPACE_BEFORE
                else:
                    space = own
                    if last != NULL and precedes(last, own):
                        self.glyphs[self.glyphs.size() - 1].flags |= PRINTED_SPACE_AFTER  # `back()` would be a copy
                at = end
                continue
            while end < count and is_one_glyph(own, &self.characters[end]):
                end += 1
            if end == at + 1:
                own.glyph.advance = self.true_advance(run, own.glyph)
            other = at
            while other < end and is_right_to_left(self.characters[other].glyph.code):
                other += 1
            reverse(self.characters.begin() + at, self.characters.begin() + other)  # PDFium has turned them round
            if space != NULL:
                own.glyph.flags |= SPACE_BEFORE | (PRINTED_SPACE_BEFORE if precedes(space, own) else 0)
            if run.font_index < 0:
                run.font_index = self.index_of(run.font | run.style)
            space = NULL
            last = own if shows_in(own.glyph.box, run.window, 0.25) else <Character*> NULL
            for other in range(at, end if last != NULL else at):
                self.characters[other].glyph.font = run.font_index
                self.characters[other].glyph.flags |= LIGATURE_TAIL if other > at else 0
                self.glyphs.push_back(self.characters[other].glyph)
            at = end

    cdef int index_of(self, uintptr_t font) noexcept:
        if self.font_of.count(font) == 0:
            self.font_of[font] = self.fonts.size()
            self.fonts.push_back(font)
        return self.font_of[font]

    cdef float true_advance(self, Run* run, Glyph& glyph) noexcept:
        """The loose box includes ink that overhangs, as an italic f's does; then the font knows better."""
        cdef float width = 0
        cdef bint overhangs = glyph.box.right >= glyph.loose.right - 0.001 or glyph.angle != 0
        if glyph.flags & UNMAPPED or is_shaped(glyph.code) or not (overhangs or run.style & SLANTED):
            return glyph.advance
        if self.widths[run.font].count(glyph.code) == 0:
            self.pdfium.glyph_width(<void*> run.font, glyph.code, 1, &width)
            self.widths[run.font][glyph.code] = width
        width = self.widths[run.font][glyph.code] * run.scale
        # Several glyphs may have one character, and the font names only one of them.
        if width > 0 and (glyph.advance <= 0 or glyph.advance - 0.3 * run.scale < width < glyph.advance):
            return width
        return glyph.advance if glyph.advance > 0 else 0.5 * run.scale


cdef inline bint is_named(const unsigned short* name, unsigned long size, const char* wanted) noexcept nogil:
    """`size` is in bytes, with the final zero."""
    cdef unsigned long at
    for at in range(size // 2):
        if name[at] != wanted[at] or not wanted[at]:
            return name[at] == wanted[at]
    return False


cdef inline bint has_ink(Rect box, float size) noexcept nogil:
    return min(box.right - box.left, box.bottom - box.top) > 0.005 * size


cdef inline bint shows_in(Rect box, Rect window, float share) noexcept nogil:
    """Whether the window leaves that share of the box's width, and of its height."""
    cdef Rect rest = intersect(box, window)
    return (rest.right - rest.left >= share * (box.right - box.left)
            and rest.bottom - rest.top >= share * (box.bottom - box.top))


cdef inline float advance_in(Rect loose, float x, float y, const Run* run) noexcept nogil:
    """The width of the parallelogram that `loose` is the hull of; 0 near 45 degrees, where the hull does not tell."""
    cdef float ax = fabs(run.dx), ay = fabs(run.dy), cx = run.up_x, cy = run.up_y
    if min(ax, ay) < 0.001 and min(cx, cy) < 0.001:
        return max(reach(loose, x, y, run.dx, run.dy), 1e-6)
    if fabs(ax * cy - ay * cx) < 0.2:
        return 0
    return ((loose.right - loose.left) * cy - (loose.bottom - loose.top) * cx) / (ax * cy - ay * cx)


cdef inline bint is_one_glyph(Character* one, Character* two) noexcept nogil:
    return (one.run == two.run and not two.is_space and one.glyph.box.left == two.glyph.box.left
            and one.glyph.box.right == two.glyph.box.right and one.glyph.box.top == two.glyph.box.top
            and one.glyph.x == two.glyph.x)


cdef inline bint precedes(Character* one, Character* two) noexcept nogil:
    """Right-to-left text may be drawn word by word from the right, so the order of drawing does not say."""
    cdef double across = one.glyph.x - two.glyph.x, down = one.glyph.y - two.glyph.y
    return one.along <= two.along + 0.01 and (
        sqrt(across * across + down * down) < two.along - one.along + 0.6 * max(one.glyph.size, two.glyph.size)
    )


cdef inline bint strike(Character* letter, Character* stroke) noexcept nogil:
    """Makes Ł or ł of an L or l that the stroke crosses."""
    if letter.glyph.code not in (ord("L"), ord("l")) or fabs(letter.along - stroke.along) > 0.15 * letter.glyph.size:
        return False
    letter.glyph.code = CAPITAL_L_WITH_STROKE if letter.glyph.code == ord("L") else CAPITAL_L_WITH_STROKE + 1
    return True


cdef inline object column(const void* first, size_t count, size_t step, size_t fields, kind):
    """An array of some adjacent `fields`, of four bytes each, from `count` structs of the size `step`."""
    array = np.empty((count, fields), kind) if fields > 1 else np.empty(count, kind)
    cdef char* out = <char*> data_of(array)
    cdef size_t at, field
    for at in range(count):
        for field in range(fields):  # of a fixed size, a copy is no call
            memcpy(out + 4 * (fields * at + field), <const char*> first + step * at + 4 * field, 4)
    return array
