"""The part of PDFium's C interface that the walk calls, and its geometry."""

from docgram_ext.vectors cimport Rect

cdef struct Matrix:
    float a, b, c, d, e, f

# PDFium's entry points, in the order of pdf_walk.FUNCTIONS.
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
    int (*content_id)(void*) noexcept nogil
    int (*count_marks)(void*) noexcept nogil
    void* (*mark)(void*, unsigned long) noexcept nogil
    int (*mark_name)(void*, unsigned short*, unsigned long, unsigned long*) noexcept nogil
    int (*mark_string)(void*, const char*, unsigned char*, unsigned long, unsigned long*) noexcept nogil
    int (*remove_mark)(void*, void*) noexcept nogil
    void (*move)(void*, double, double, double, double, double, double) noexcept nogil
    int (*glyph_width)(void*, unsigned, float, float*) noexcept nogil
    int (*count_annotations)(void*) noexcept nogil
    void* (*annotation)(void*, int) noexcept nogil
    int (*annotation_type)(void*) noexcept nogil
    void (*close_annotation)(void*) noexcept nogil
    int (*next_link)(void*, int*, void**) noexcept nogil
    void* (*link_action)(void*) noexcept nogil
    unsigned long (*action_address)(void*, void*, void*, unsigned long) noexcept nogil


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


cdef inline bint holds(Rect outer, Rect inner) noexcept nogil:
    return (outer.left <= inner.left and outer.top <= inner.top
            and inner.right <= outer.right and inner.bottom <= outer.bottom)


cdef inline float reach(Rect box, float x, float y, float dx, float dy) noexcept nogil:
    """How far the box goes from a point, in a direction."""
    return max((box.left - x) * dx, (box.right - x) * dx) + max((box.top - y) * dy, (box.bottom - y) * dy)
