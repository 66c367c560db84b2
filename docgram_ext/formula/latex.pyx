# cython: boundscheck=True, wraparound=True
"""A formula as the LaTeX that a person would write. It needs amsmath, amssymb and mathrsfs."""

from docgram_ext.formula.items cimport (
    Item, Spelling, core, gap_between, height_of, spelling_of, tall_pairs, width_of, word_end,
)

from docgram.model.formula.symbols import FUNCTIONS, FUNCTIONS_WITH_LIMITS
from docgram_ext.formula import items as lengths

cdef double WORD_GAP = lengths.WORD_GAP, WIDE_GAP = lengths.WIDE_GAP
cdef dict MATRICES = {"( )": "pmatrix", "[ ]": "bmatrix", r"\{ \}": "Bmatrix", "| |": "vmatrix", r"\| \|": "Vmatrix"}
cdef dict WIDE_MARKS = {r"\hat": r"\widehat", r"\tilde": r"\widetilde", r"\vec": r"\overrightarrow", r"\bar": r"\overline"}
cdef dict LONG_ARROWS = {r"\longrightarrow": r"\xrightarrow", r"\longleftarrow": r"\xleftarrow"}
cdef dict DOTS = {".": r"\ldots", r"\cdot": r"\cdots"}
cdef set ALIGNS = {"=", "<", ">", r"\leq", r"\geq", r"\equiv", r"\approx", r"\sim", r"\simeq", r"\to"}
cdef set BEFORE_SIGNS = {"open", "relation", "binary", "punctuation", "operator"}
cdef int MOST_COLUMNS = 10  # of amsmath's matrices
cdef str TEXT = r"\text{"


def latex_of(Item formula not None):
    return " ".join([row_of(row, True) for row in formula.children])


cdef inline str row_of(Item node, bint spaced):
    return write_row(node.children, spaced)


cdef str write_row(list items, bint spaced):
    """`spaced` is for all but scripts: blanks around operators, and \\quad for wide gaps."""
    cdef str text = "", before = "open", piece, kind, space
    cdef Py_ssize_t at = 0, end
    cdef dict pairs = None
    cdef bint is_open = False  # a letter right after the text would be misread, by TeX or by eye
    cdef Item item, base, last
    while at < len(items):
        item, end = items[at], at + 1
        base = core(item)
        if base.is_symbol:
            piece, kind = base.spelling.alone, base.spelling.kind
            if base.spelling.is_delimiter:
                pairs = tall_pairs(items) if pairs is None else pairs
                piece, end, kind = delimiter(items, at, pairs, kind)
            elif not base.spelling.is_plain:
                piece, end, kind = phrase(items, at, kind)
        else:
            piece = construct(base, spaced)
            kind = kind_under_limits(base) if base.label in ("Under", "Over") else "ordinary"
            if base is not item and base.label in ("Under", "Over", "PreSub", "PreSup", "PreSubSup"):
                piece = "{" + piece + "}"
        last = items[end - 1]
        if last.is_scripted:
            piece += scripts(last)
        space = space_between(items[at - 1], item, before, kind) if spaced and at else ""
        if not space and kind == "upright" and piece.startswith(TEXT) and ends_in_text(text):
            text = text[:-1].rstrip() + " " + piece[len(TEXT):].lstrip()
        else:
            text += (space or (" " if is_open and piece[0].isalnum() else "")) + piece
        is_open = len(piece) > 1 and piece[-1].isalnum()
        at, before = end, "open" if kind == "binary" and before in BEFORE_SIGNS else kind
    return text


cdef bint ends_in_text(str text):
    cdef Py_ssize_t start = text.rfind("{") + 1
    return text.endswith(TEXT, 0, start) and text.find("}", start) == len(text) - 1


cdef bint ends_in_command(str text):
    cdef Py_ssize_t at = len(text) - 1
    while at >= 0 and text[at] < 128 and text[at].isalpha():
        at -= 1
    return 0 <= at < len(text) - 1 and text[at] == "\\"


cdef str construct(Item node, bint spaced):
    cdef str label = node.label
    if label == "Fraction":
        return rf"\frac{{{row_of(node.children[0], spaced)}}}{{{row_of(node.children[2], spaced)}}}"
    if label in ("Accent", "Underaccent"):
        return accent(node, spaced)
    if label in ("Under", "Over"):
        return limits(node, spaced)
    if label in ("Sqrt", "Root"):
        return radical(node, spaced)
    if label in ("Table", "Stack"):
        return table(node, spaced)
    if label in ("PreSub", "PreSup", "PreSubSup"):
        return prescripts(node, spaced)
    raise KeyError(label)


cdef str kind_under_limits(Item node):
    while node.label in ("Under", "Over"):
        node = node.children[node.label == "Over"].children[0]
    cdef str kind = node.spelling.kind
    return "operator" if kind == "upright" else kind if kind in ("operator", "relation") else "ordinary"


cdef str space_between(Item one, Item two, str before, str kind):
    cdef double gap = gap_between(one, two)
    cdef bint is_spaced
    if gap > WIDE_GAP:
        return r" \qquad " if gap > 1.9 else r" \quad "
    if before == "punctuation":
        is_spaced = one.type != "." or gap > 0.2
    elif before == "relation" or kind == "relation":
        is_spaced = before != kind
    else:
        is_spaced = before == "binary" or before == "operator" or (kind == "binary" and before != "open")
    return " " if is_spaced else ""


cdef tuple phrase(list items, Py_ssize_t at, str kind):
    """A symbol whose spelling depends on its neighbours; where they end; and their kind."""
    cdef str name = core(items[at]).type
    if name in DOTS:
        is_ellipsis = [later.type for later in items[at : at + 3]] == [name] * 3
        return (DOTS[name], at + 3, "ordinary") if is_ellipsis else (name, at + 1, kind)
    if name == r"\backslash":
        is_between = 0 < at < len(items) - 1 and gap_between(items[at - 1], items[at]) > 0.2
        return (r"\setminus", at + 1, "binary") if is_between else (name, at + 1, kind)
    cdef Py_ssize_t end = word_end(items, at)
    return write_word(items, at, end), end, kind


cdef str write_word(list items, Py_ssize_t start, Py_ssize_t end):
    cdef str alphabet = core(items[start]).spelling.alphabet, word = "", bare
    for item in items[start:end]:
        bare = core(item).spelling.bare
        word += " " + bare if ends_in_command(word) and bare.isalpha() else bare
    if alphabet != "mathrm" or (len(word) == 1 and word != "a"):
        return f"\\{alphabet}{{{word}}}"
    if word in FUNCTIONS:
        return "\\" + word
    cdef Item previous = items[start - 1], last = items[end - 1]
    cdef double before = gap_between(previous, items[start]) if start else 0
    cdef double after = gap_between(last, items[end]) if end < len(items) and last.is_symbol else 0
    cdef str following = core(items[end]).spelling.kind if end < len(items) else "ordinary"
    if word == "mod" and start and after:
        return r"\bmod"
    cdef bint lead = previous.spelling.kind in ("letter", "digit", "close") and 0.27 < before < WIDE_GAP
    cdef bint trail = following not in ("relation", "binary") and 0.27 < after < WIDE_GAP
    trail = trail or (following == "upright" and WORD_GAP < after < WIDE_GAP and len(word) > 1)
    if lead or trail or (previous.type.startswith(r"\mathrm") and before > WORD_GAP and len(word) > 1):
        return rf"\text{{{' ' if lead else ''}{word}{' ' if trail else ''}}}"
    if len(word) > 1 and (following == "open" or (following == "letter" and after > 0.15)):
        return rf"\operatorname{{{word}}}"
    return rf"\mathrm{{{word}}}"


cdef tuple delimiter(list items, Py_ssize_t at, dict pairs, str kind):
    """The delimiter, or the whole matrix or binomial that it opens; where that ends; and its kind."""
    cdef Item item = items[at]
    cdef Item inner = items[at + 1] if at + 1 < len(items) and item.is_symbol else None
    cdef str name = core(item).type
    cdef double height
    if inner is not None and inner.label in ("Table", "Stack") and not 0 <= pairs.get(at, -1) < at:
        closer = core(items[at + 2]).type if at + 2 < len(items) else ""
        fences = f"{name} {closer}" if pairs.get(at) == at + 2 or not (at in pairs or at + 2 in pairs) else ""
        rows = cells(inner, True)
        columns = max(map(len, rows))
        if fences == "( )" and inner.label == "Stack":
            return rf"\binom{{{rows[0][0]}}}{{{rows[1][0]}}}", at + 3, "ordinary"
        if fences in MATRICES and columns <= MOST_COLUMNS:
            return environment(MATRICES[fences], rows), at + 3, "ordinary"
        if name == r"\{" and pairs.get(at) == -1 and columns <= 2:
            return environment("cases", rows), at + 2, "ordinary"
    if at not in pairs:
        if (name == "|" and inner is not None and at
                and min(gap_between(items[at - 1], item), gap_between(item, inner)) > 0.33):
            return r"\mid", at + 1, "relation"
        return name, at + 1, kind
    if pairs[at] < 0:
        height = height_of(core(item))
        size = r"\big" if height < 1.5 else r"\Big" if height < 2.1 else r"\bigg" if height < 2.7 else r"\Bigg"
        return size + name, at + 1, kind
    return (r"\left" + name, at + 1, "open") if pairs[at] > at else (r"\right" + name, at + 1, "close")


cdef str group(list items):
    """A script. One plain character or letter needs no braces."""
    cdef str text = write_row(items, False)
    cdef bint is_one = len(text) == 1 or (len(items) == 1 and text == items[0].type and needs_no_braces(text))
    return text if is_one else f"{{{text}}}"


cdef bint needs_no_braces(str name):
    cdef Spelling symbol = spelling_of(name)
    return name in (r"\infty", r"\dagger", r"\circ", r"\pm", r"\top") or (
        symbol.kind == "letter" and not symbol.alphabet and symbol.character.isalpha() and name != r"\hbar")


cdef str script_pair(str label, Item script):
    cdef Item lower = script if label.endswith("Sub") else None, upper = script if lower is None else None
    if label.endswith("SubSup"):
        upper, lower = script.children
    cdef str text = "" if lower is None else "_" + group(lower.children)
    if upper is None:
        return text
    cdef Py_ssize_t primes = 0
    while primes < len(upper.children) and (<Item>upper.children[primes]).type == r"\prime":
        text, primes = text + "'", primes + 1
    return text + "^" + group(upper.children[primes:]) if primes < len(upper.children) else text


cdef str scripts(Item item):
    cdef Item base = item.children[0]
    return (scripts(base) + "{}" if base.is_scripted else "") + script_pair(item.label, item.children[1])


cdef str prescripts(Item node, bint spaced):
    cdef Item base = node.children[1]
    cdef str text = "{}" + script_pair(node.label, node.children[0]), rest = write_row([base], spaced)
    return text + (" " if ends_in_command(text) else "") + (rest if base.is_symbol else f"{{{rest}}}")


cdef str limits(Item node, bint spaced):
    cdef Item upper = None, lower = None, base, first, item
    cdef list items = [node]
    if node.label == "Over":
        upper, base = node.children
        items = base.children
    if len(items) == 1 and items[0].label == "Under":
        base, lower = items[0].children
        items = base.children
    cdef str text = write_row(items, spaced)
    cdef str both = ("" if lower is None else "_" + group(lower.children)) + (
        "" if upper is None else "^" + group(upper.children))
    cdef str word = "".join([item.spelling.bare if item.spelling.kind == "upright" else "?" for item in items])
    if word in FUNCTIONS_WITH_LIMITS:
        return "\\" + word + both
    if word.isalpha() and len(word) > 1:
        return rf"\operatorname*{{{word}}}{both}"
    if len(items) == 1:
        first = items[0]
        if first.spelling.kind == "operator":
            return text + (r"\limits" if text.endswith("int") else "") + both
        if first.label in ("Accent", "Underaccent") and text.startswith((r"\overbrace", r"\underbrace")):
            return text + both
        if first.type in LONG_ARROWS and upper is not None and not 1.4 < width_of(first) < 1.6:
            below = "" if lower is None else f"[{{{row_of(lower, False)}}}]"
            return f"{LONG_ARROWS[first.type]}{below}{{{row_of(upper, False)}}}"
    for command, item in (r"\underset", lower), (r"\overset", upper):
        text = text if item is None else f"{command}{{{row_of(item, False)}}}{{{text}}}"
    return text


cdef str radical(Item node, bint spaced):
    cdef Item second = node.children[1]
    if node.label == "Sqrt":
        return rf"\sqrt{{{row_of(second, spaced)}}}"
    cdef str index = row_of(node.children[0], False)
    cdef str inner = row_of(second.children[1], spaced) if second.label == "Sqrt" else write_row([second], spaced)
    return rf"\sqrt[{index if index.isalnum() else '{' + index + '}'}]{{{inner}}}"


cdef str accent(Item node, bint spaced):
    cdef Item mark = node.children[node.label != "Accent"], base = node.children[node.label == "Accent"]
    cdef bint is_wide = len(base.children) > 1 or width_of(mark) > 0.75
    return f"{WIDE_MARKS.get(mark.type, mark.type) if is_wide else mark.type}{{{row_of(base, spaced)}}}"


cdef list lines_of(Item node):
    return [line.children if node.label == "Table" else [line] for line in node.children]


cdef list cells(Item node, bint spaced):
    return [[row_of(cell, spaced) for cell in line] for line in lines_of(node)]


cdef str join_lines(list rows):
    """A line must not begin with what `\\\\` would take as its own option."""
    return r" \\ ".join([("{}" if line.startswith(("[", "*")) else "") + line for line in map(" & ".join, rows)]).strip()


cdef str environment(str name, list rows, str columns=""):
    return rf"\begin{{{name}}}{columns} {join_lines(rows)} \end{{{name}}}"


cdef str table(Item node, bint spaced):
    cdef list lines = lines_of(node), rows, places, row
    columns = max(map(len, lines))
    if columns > 1:
        return environment("array", cells(node, spaced), "{" + "c" * columns + "}")
    if not spaced:
        return rf"\substack{{{join_lines(cells(node, False))}}}"
    rows = [line[0].children for line in lines]
    places = [[*[at for at, item in enumerate(row) if item.type in ALIGNS], 0][0] for row in rows]
    if not any(places):
        return environment("gathered", cells(node, True))
    return environment("aligned", [[write_row(row[:at], True), write_row(row[at:], True)] for row, at in zip(rows, places)])
