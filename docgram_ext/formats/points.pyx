"""The outlines of XML formats, from text to numbers. A page has hundreds."""

cdef enum:
    MOST_DIGITS = 6  # within the limit on coordinates


def plain_points(str text not None):
    """The pairs of small whole numbers between commas and spaces; None if the text has anything else."""
    cdef list values = []
    cdef int value = 0, digits = 0
    cdef Py_UCS4 character
    for character in text:
        if "0" <= character <= "9" and digits < MOST_DIGITS:
            value, digits = 10 * value + <int>character - ord("0"), digits + 1
        elif character not in ", ":
            return None
        elif digits:
            values.append(<double>value)
            value = digits = 0
    if digits:
        values.append(<double>value)
    return None if len(values) % 2 else values
