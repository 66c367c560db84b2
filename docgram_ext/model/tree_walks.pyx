"""The walks over a tree that every stage makes. None recurses: a grammar with explicit lists makes deep trees."""


def hull(rects):
    """The smallest rectangle around `rects`; a point at the origin if there are none."""
    cdef list all_rects = rects if type(rects) is list else list(rects)
    if len(all_rects) < 2:
        return all_rects[0] if all_rects else (0.0, 0.0, 0.0, 0.0)
    left, top, right, bottom = all_rects[0]
    for one, two, three, four in all_rects:
        if <double>one < <double>left:
            left = one
        if <double>two < <double>top:
            top = two
        if <double>three > <double>right:
            right = three
        if <double>four > <double>bottom:
            bottom = four
    return left, top, right, bottom


def bounds(points):
    """The smallest rectangle around x0, y0, x1, y1, ..."""
    cdef Py_ssize_t at
    if len(points) < 2:
        raise ValueError("there is no point")
    left, top = right, bottom = points[0], points[1]
    for at in range(2, len(points) - 1, 2):
        x, y = points[at], points[at + 1]
        if <double>x < <double>left:
            left = x
        elif <double>x > <double>right:
            right = x
        if <double>y < <double>top:
            top = y
        elif <double>y > <double>bottom:
            bottom = y
    return left, top, right, bottom


def boxes_below(node, type box_type):
    cdef list found = [], stack = list(node.children)
    stack.reverse()
    while stack:
        item = stack.pop()
        if isinstance(item, box_type):
            found.append(item)
        else:
            stack.extend(item.children[::-1])
    return found


cpdef list nodes_from(root, type node_type):
    cdef list found = [], stack = [root]
    while stack:
        item = stack.pop()
        if isinstance(item, node_type):
            found.append(item)
            stack.extend(item.children[::-1])
    return found


def extents_from(root, type node_type):
    cdef dict rects = {}
    for node in nodes_from(root, node_type)[::-1]:
        for child in node.children:
            if not isinstance(child, node_type):
                rects[child] = child.rect
        rects[node] = node.rect or hull([rects[child] for child in node.children])
    return rects


cdef bint are_all(items, type kind) except -1:
    for item in items:
        if not isinstance(item, kind):
            return False
    return True


def regions_below(root, type box_type, type node_type):
    cdef list found = [], stack = [root]
    while stack:
        node = stack.pop()
        children = node.children
        if node.type or (children and are_all(children, box_type)):
            found.append(node)
        else:
            for child in children[::-1]:
                stack.append(child if isinstance(child, node_type) else node_type(node.label, [child]))
    return found


cpdef long whole_number(fields, str name, long default) except -1:
    text = fields.get(name)
    return int(text) if text is not None and len(text) < 9 and text.isdecimal() else default


def place_cells(list rows, long most_columns):
    """For each cell of the rows: its row, its column, its two spans, and itself.

    No two overlap: a cell that states no column, or a taken one, gets the next that is free.
    """
    cdef list placed = []
    cdef dict taken_until = {}  # by column, for the cells that span rows
    cdef long number, column, down, most_across, across, at
    for number, row in enumerate(rows):
        column = 0
        for cell in row:
            fields = cell.attributes
            column = max(column, min(whole_number(fields, "column", 0), most_columns))
            down = min(max(whole_number(fields, "row-span", 1), 1), len(rows) - number)
            most_across, across = min(whole_number(fields, "column-span", 1), most_columns), 1
            while taken_until and taken_until.get(column, 0) > number:
                column += 1
            while across < most_across and taken_until.get(column + across, 0) <= number:
                across += 1
            for at in range(column, column + across if down > 1 else column):
                taken_until[at] = number + down
            placed.append((number, column, down, across, cell))
            column += across
    return placed
