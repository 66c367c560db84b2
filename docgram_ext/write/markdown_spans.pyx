"""Spans as Markdown within one block. Whatever they say stays text."""

import re

cdef str APART = "<!-- -->"  # shows as nothing
cdef str IN_ADDRESS = "/:?#@!&+,;=%"
cdef dict SCRIPTS = {"raised": "sup", "lowered": "sub"}
cdef dict EMPHASIS = {"bold": "**", "italic": "*", "bold-italic": "***"}


cdef inline Py_UCS4 letter_at(str text, Py_ssize_t at) noexcept:
    return text[at] if 0 <= at < len(text) else <Py_UCS4>0


cdef bint may_be_entity(str text, Py_ssize_t at) noexcept:
    """After an ampersand. One at the end may be closed by the next span."""
    at += letter_at(text, at) == "#"
    cdef Py_ssize_t start = at
    while letter_at(text, at).isalnum() or letter_at(text, at) == "_":
        at += 1
    return at == len(text) or (at > start and text[at] == ";")


cdef inline bint is_special(str text, Py_ssize_t at) noexcept:
    cdef Py_UCS4 letter = text[at]
    if letter in "\\`*$#<|~":
        return True
    if letter == "_":
        return not (letter_at(text, at - 1).isalnum() and letter_at(text, at + 1).isalnum())
    if letter == "&":
        return may_be_entity(text, at + 1)
    if letter == "[":
        return letter_at(text, at + 1) == "^"
    return letter == "]" and letter_at(text, at + 1) in "([:"


cpdef str escaped(str text):
    cdef Py_ssize_t at, start = 0
    cdef list parts = []
    for at in range(len(text)):
        if is_special(text, at):
            parts.append(text[start:at])
            start = at
    if not parts:
        return text
    parts.append(text[start:])
    return "\\".join(parts)


def in_brackets(text):
    return re.sub(r"\\.|([\[\]])", lambda found: "\\" * bool(found[1]) + found[0], text)


def longest_ticks(text):
    return max(map(len, re.findall("`+", text))) if "`" in text else 0


def page_mark(page):
    return f"<!-- page {page} -->"


cdef str emphasised(str text, str mark, Py_UCS4 before, Py_UCS4 after):
    """Markdown takes no mark between punctuation on its inside and a letter on its outside."""
    cdef Py_ssize_t start = 0, end = len(text)
    while start < end and not text[start].isalnum():
        start += 1
    if start == end:
        return escaped(text)
    while after.isalnum() and not text[end - 1].isalnum():
        end -= 1
    if before == 0 or before.isspace():
        start = 0
    return f"{escaped(text[:start])}{mark}{escaped(text[start:end])}{mark}{escaped(text[end:])}"


cdef str styled(list spans, bint emphasise, bint is_link):
    cdef list parts = []
    cdef str text, style, part = ""
    cdef Py_UCS4 before, after
    cdef Py_ssize_t at, count = len(spans)
    cdef bint touches_text
    for at in range(count):
        text, style, latex, _ = spans[at]
        before, after, touches_text = letter_at(part, len(part) - 1), 0, False
        if style and at + 1 < count:
            after = letter_at(spans[at + 1][0] or (spans[at + 2][0] if at + 2 < count else ""), 0)
            touches_text = not spans[at + 1][1]
        if style == "formula":
            # GitHub takes a dollar sign that touches a word for text; pandoc, one before a digit.
            opening = APART if before.isalnum() or before == "-" else ""
            part = f"{opening}${latex}${APART if touches_text and after.isalnum() else ''}"
        elif style == "note":
            part = f"[^{text}]" + ("\\" if touches_text and after in "(:" else "")
        elif style == "page":
            part = page_mark(latex)
        elif style == "code":
            ticks, pad = "`" * (longest_ticks(text) + 1), " " if "`" in text else ""
            part = f"{ticks}{pad}{text}{pad}{ticks}"
        else:
            if style in SCRIPTS:
                part = f"<{SCRIPTS[style]}>{escaped(text)}</{SCRIPTS[style]}>"
            elif emphasise and style in EMPHASIS:
                part = emphasised(text, EMPHASIS[style], before, after)
            else:
                part = escaped(text)
            part = in_brackets(part) if is_link else part
        parts.append(part)
    return "".join(parts)


cdef str link_at(list spans, Py_ssize_t at):
    """A space between two spans of one link belongs to it."""
    if 0 < at < len(spans) - 1 and spans[at][0] == " " and spans[at - 1][3] == spans[at + 1][3]:
        return spans[at - 1][3]
    return spans[at][3]


cpdef str within_line(list spans, bint emphasise=True):
    cdef str text = "", link
    cdef Py_ssize_t start = 0, end
    while start < len(spans):
        link, end = link_at(spans, start), start + 1
        while end < len(spans) and link_at(spans, end) == link:
            end += 1
        inner = styled(spans[start:end], emphasise, bool(link))
        if link:
            from urllib.parse import quote

            text = text[:len(text) - 1] + r"\!" if text.endswith("!") else text
            inner = f"[{inner}]({quote(link, IN_ADDRESS, errors='replace')})"
        text, start = text + inner, end
    return text


def paragraph(list spans):
    """Its first characters must not open a list, a quotation or a rule."""
    cdef str text = within_line(spans)
    cdef Py_ssize_t digits = 0
    cdef Py_UCS4 first = letter_at(text, 0)
    if first in ">=" or (first in "-+" and (len(text) == 1 or text[1] in "- ")):
        return "\\" + text
    while letter_at(text, digits).isdecimal():
        digits += 1
    if 0 < digits < 10 and letter_at(text, digits) in ".)" and (digits + 1 == len(text) or text[digits + 1] == " "):
        return f"{text[:digits]}\\{text[digits:]}"
    return text
