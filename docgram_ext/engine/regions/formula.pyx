"""Formula regions: cuts between eroded pieces, a radical from what it encloses, and symbols into pieces.

Only promising cuts are offered. A row is read from its left end, and where the next symbol plainly
continues it, no longer first item is tried; so a forest grows about as the formula does.
"""

from libc.math cimport INFINITY, fabs
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from docgram_ext.engine.bits cimport Word, has, list_members, put
from docgram_ext.engine.forest cimport ABOVE, LEFT_OF, OTHER, Builder, RegionType
from docgram_ext.engine.formula_shapes cimport (
    ACCENT, OPEN, OPERATOR, RADICAL, RULE, UPRIGHT, Run, Shape, Shapes, Summary, bar_over, complete, middle,
)

# Further relations of a split, as in docgram.math.scheme. LEFT_OF is kept for scripts, OTHER for radicals.
cdef enum:
    NEXT = 8        # an item, and the rest of its row
    PLAINLY_NEXT = 16
    CELL = 32
    PIECE = 64
    FORMULA = 128   # one formula, and the others of its batch
    ATTACHED = 256  # only notes on a cut: what follows it looks like a script;
    TANGLED = 512   # or has several lines, which the rest of a row seldom has

# What some larger region wants a region as.
cdef enum:
    ITEM = 1
    ROW = 2
    CELLS = 4

cdef int FIRST_SWEPT = 2, FIRST_CUTS = 2  # the first cuts across are outlined one by one, and offered even if tangled
cdef int ITEM_MAINS = 2  # an item has one symbol of full size, but a script may be taken for another

cdef struct Limits:  # on the cuts of one region
    int levels, scripts, cells, aligned, across

cdef struct Cut:
    int size, relation  # `size` pieces come before it
    int first_as, second_as


cdef class Formula(RegionType):
    cdef Shapes shapes
    cdef vector[char] wanted
    cdef vector[pair[double, int]] keyed
    cdef vector[vector[int]] ranked, ranks  # along each axis: the pieces in order, and each one's index there
    cdef vector[Word] marked
    cdef vector[int] across, down, places, levels
    cdef vector[Summary] uppers, lowers  # at each of `levels`
    cdef vector[Cut] cuts
    cdef vector[const Shape*] symbols, flat  # of the region being split
    cdef Run run
    cdef vector[const Shape*] swept, swept_flat  # the same from left to right, once `sweep` has run
    cdef vector[float] least_places
    cdef vector[Summary] lefts, rights   # at each of `places`
    cdef Summary whole
    cdef Limits most
    cdef bint trusts_lines
    cdef bint offered  # some split of the region that any pieces can take

    def __init__(self, Shapes shapes, bint narrow=False, bint trusts_lines=False):
        """A `narrow` search offers only the first few cuts, for formulas that are too tangled otherwise.

        One that `trusts_lines` leaves out far cuts before several lines. Ink's baselines are too unsure for that.
        """
        super().__init__(shapes.eroded)
        self.shapes, self.trusts_lines = shapes, trusts_lines
        self.most = Limits(2, 1, 1, 1, 3) if narrow else Limits(12, 4, 4, 3, 1000)
        cdef int count = shapes.formulas.size(), axis, at
        self.ranked.assign(2, vector[int](count))
        self.ranks = self.ranked
        self.marked.resize((count + 63) // 64)
        for axis in range(2):
            self.keyed.clear()
            for at in range(count):
                self.keyed.push_back(pair[double, int](self.rects[at, axis], at))
            sort(self.keyed.begin(), self.keyed.end())
            for at in range(count):
                self.ranked[axis][at], self.ranks[axis][self.keyed[at].second] = self.keyed[at].second, at

    cdef void split(self, Builder forest, vector[int]& members) noexcept nogil:
        cdef int count = members.size(), size = 1, wanted = ROW
        cdef const int* formulas = self.shapes.formulas.data()
        if formulas[members[0]] != formulas[members[count - 1]]:
            while formulas[members[size]] == formulas[members[0]]:
                size += 1
            self.offer(forest, members, Cut(size, FORMULA, ROW, ROW))
            return
        if forest.current:
            wanted = self.wanted[forest.current]
        if self.shapes.has_unions:
            self.split_symbol(forest, members)
        if not wanted:
            return
        self.offered = False
        self.whole = self.shapes.summarise(members.data(), count)
        self.symbols.swap(self.shapes.symbols)
        self.flat.swap(self.shapes.flat)
        self.run = Run(self.symbols.data(), self.flat.data(), self.symbols.size(), self.flat.size())
        self.whole.size = max(self.whole.size, size_over_limits(self.symbols))
        self.find_places(members, 1, self.down)
        self.levels.swap(self.places)
        self.shapes.outline_cuts(self.down, self.levels, self.uppers, self.lowers)
        cdef int line = self.first_line()
        cdef bint is_row = False
        if not line:
            self.find_places(members, 0, self.across)
            is_row = self.split_across(forest, wanted)
            if wanted & CELLS:
                self.split_cells(forest)
        self.split_down(forest, line, is_row)
        if not self.offered:
            self.force(forest)
        if self.shapes.has_radical:
            self.split_radical(forest, members)

    cdef void offer(self, Builder forest, vector[int]& order, Cut cut) noexcept nogil:
        cdef int at
        forest.clear_part()
        for at in range(cut.size):
            put(forest.part.data(), order[at])
        forest.add_split(cut.size, cut.relation, False)
        self.offered |= cut.relation != CELL
        self.wanted.resize(forest.sizes.size(), 0)
        self.wanted[forest.made_first] |= cut.first_as
        self.wanted[forest.made_second] |= cut.second_as

    cdef Summary part(self, Builder forest, vector[int]& order, int start, int end) noexcept nogil:
        forest.steps_left -= 4 * (end - start)
        return self.shapes.summarise(&order[start], end - start)

    cdef inline void put_in_order(self, vector[int]& members, int axis, vector[int]& order) noexcept nogil:
        """Their ranks among all pieces become a set of bits, which lists itself in order."""
        cdef int piece, at
        self.marked.assign(self.marked.size(), 0)
        for piece in members:
            put(self.marked.data(), self.ranks[axis][piece])
        list_members(self.marked.data(), self.marked.size(), order)
        for at in range(<int>order.size()):
            order[at] = self.ranked[axis][order[at]]

    cdef void find_places(self, vector[int]& members, int axis, vector[int]& order) noexcept nogil:
        """Sort along the axis; a cut may lie wherever a piece begins after all before it have ended."""
        cdef int piece, at, farthest = 0
        cdef double reach = -INFINITY, others_reach = -INFINITY, start, end
        self.places.clear()
        self.put_in_order(members, axis, order)
        for at in range(<int>members.size()):
            piece = order[at]
            start, end = self.rects[piece, axis], self.rects[piece, axis + 2]
            if at and (start > reach or (not axis and start > others_reach and self.overprints(piece, farthest))):
                self.places.push_back(at)
            others_reach = max(others_reach, min(reach, end))
            if end > reach:
                reach, farthest = end, piece

    cdef bint overprints(self, int piece, int other) noexcept nogil:
        """Two symbols on one level, such as a letter and the stroke through it."""
        cdef const Shape* one = self.shapes.likeliest[piece]
        cdef const Shape* two = self.shapes.likeliest[other]
        return one != two and max(one.kind, two.kind) < OPERATOR and fabs(one.axis - two.axis) < 0.06 * one.size

    cdef int first_line(self) noexcept nogil:
        """Where the first of several lines of a table ends; 0 if the region is not plainly one."""
        cdef int at, size, count = self.down.size()
        cdef const Summary *upper
        cdef const Summary *lower
        for at in range(<int>self.levels.size() if count >= 10 else 0):
            size, upper, lower = self.levels[at], &self.uppers[at], &self.lowers[at]
            if (lower.top - upper.bottom > 0.1 * self.whole.size and not upper.lower.is_flat
                    and not (lower.upper.is_flat and lower.upper.kind != ACCENT)
                    and min(upper.count, lower.count) > 2
                    and self.has_main_symbol(0, size) and self.has_main_symbol(size, count)):
                return size
        return 0

    cdef bint has_main_symbol(self, int start, int end) noexcept nogil:
        """One of full size that lies in no fraction."""
        cdef const Shape* shape
        cdef int found = 0
        self.shapes.choose(&self.down[start], end - start)
        for shape in self.shapes.symbols:
            if shape.size > 0.9 * self.whole.size and not shape.stretches and not shape.is_flat:
                found += bar_over(self.run, shape, self.whole.size) == shape
                if found == 2:
                    break
        return found == 2

    cdef void sweep(self) noexcept nogil:
        """Outlines both sides of all cuts across at once."""
        cdef int at
        self.shapes.outline_cuts(self.across, self.places, self.lefts, self.rights)
        self.shapes.choose(self.across.data(), self.across.size())
        self.swept.swap(self.shapes.symbols)
        self.swept_flat.swap(self.shapes.flat)
        self.least_places.assign(self.swept.size() + 1, INFINITY)
        for at in range(<int>self.swept.size() - 1, -1, -1):
            self.least_places[at] = min(self.swept[at].place, self.least_places[at + 1])

    cdef Summary side(self, Builder forest, int cut, bint is_second, Run* run) noexcept nogil:
        """Of a cut across. Most rows end at their first cuts; for the others, one sweep serves all."""
        cdef int start = self.places[cut] * is_second, end = self.across.size() if is_second else self.places[cut]
        cdef Summary s
        if self.shapes.has_unions or cut < FIRST_SWEPT:
            s = self.part(forest, self.across, start, end)
            run[0] = self.shapes.run()
            return s
        if cut == FIRST_SWEPT and not is_second:
            self.sweep()
        forest.steps_left -= 4 * (end - start)
        s = self.rights[cut] if is_second else self.lefts[cut]
        run[0] = Run(&self.swept[start], self.swept_flat.data() + self.lefts[cut].flats * is_second, s.count, s.flats)
        complete(s, run[0], &self.least_places[start])
        return s

    cdef bint split_across(self, Builder forest, int wanted) noexcept nogil:
        """True if the region is plainly a row of several items."""
        cdef int at, size, aligned = 0, scripts = 0, relation, kept = 0
        cdef float em = self.whole.size
        cdef bint is_row = False, is_level, is_table
        cdef Summary first, second
        cdef const Shape* before
        cdef Cut cut
        cdef Run run
        self.cuts.clear()
        for at in range(<int>self.places.size()):
            if forest.steps_left < 0:
                break
            size, first = self.places[at], self.side(forest, at, False, &run)
            is_table = first.bottom - first.top > 1.5 * em and has_other_line(run, first.fence, first.major, em)
            if aligned >= self.most.aligned and not is_table:
                continue
            before = bar_over(run, first.last, em)
            second = self.side(forest, at, True, &run)
            if is_table and not self.cuts.empty():  # what follows a table is centred on it
                if fabs(second.major.axis - (first.top + first.bottom) / 2) > 0.45 * em or (
                        not is_tall_fence(second.lead, em)
                        and has_other_line(run, second.fence, second.major, em)):
                    continue
            is_level = (self.is_main(first.major) and self.is_main(second.lead)
                        and fabs(first.major.axis - second.lead.axis) < 0.1 * em)
            if is_level and not (self.leaves_accent(first, second, run) or self.has_limit(first, second.lead)
                                 or (self.shapes.has_unions and self.parts_a_candidate(forest, size))):
                if not has_other_line(self.run, self.whole.fence, first.major, em):
                    self.cuts.push_back(Cut(size, NEXT, ITEM, ROW))
                    is_row = True
                    break
                aligned += 1
            if not self.cuts.empty() and within_script(first.major, before, second.lead):
                continue
            relation = NEXT | (ATTACHED if self.is_attached(first, second) else 0)
            if self.trusts_lines and <int>self.cuts.size() >= FIRST_CUTS and has_other_line(
                    run, second.fence, second.major, em):
                relation |= TANGLED
            if scripts < self.most.scripts and (self.cuts.empty() or not is_level):
                relation |= LEFT_OF
                scripts += 1
            self.cuts.push_back(Cut(size, relation, ITEM, ROW))
        if is_row and wanted & ITEM:  # however unlikely: so that every formula has a parse
            self.offer(forest, self.across, Cut(self.cuts[0].size, LEFT_OF, ITEM, ROW))
        for cut in self.cuts:
            if is_row and cut.relation & ATTACHED:
                continue
            if cut.relation & TANGLED and kept >= FIRST_CUTS and cut.size != self.cuts.back().size:
                continue
            cut.relation &= (0 if is_row else LEFT_OF) | (NEXT if wanted & ROW else 0)
            if is_row and cut.relation and not kept and cut.size == self.cuts.back().size:
                cut.relation = PLAINLY_NEXT
            if cut.relation & LEFT_OF and cut.size <= 4:  # an index, or scripts on the left
                cut.first_as |= ROW
            if cut.relation and (kept < self.most.across or cut.size == self.cuts.back().size):
                self.offer(forest, self.across, cut)
                kept += 1
        return is_row

    cdef bint is_main(self, const Shape* shape) noexcept nogil:
        """It may stand on the region's own level."""
        return shape.kind < ACCENT and (shape.stretches or shape.size > 0.87 * self.whole.size)

    cdef bint is_attached(self, Summary& first, Summary& second) noexcept nogil:
        """The second part begins with a script, close to a first part that begins with a main symbol."""
        cdef float em = self.whole.size, rise = fabs(second.lead.axis - first.major.axis)
        return (first.lead == first.major and self.is_main(first.major)
                and first.major.kind != UPRIGHT and first.major.kind != OPEN
                and second.lead.size < 0.85 * em and not second.lead.stretches
                and second.left - first.right < 0.19 * em and rise > 0.12 * em
                and (rise < 0.58 * em or (second.major.kind != OPERATOR and second.major.kind != UPRIGHT)))

    cdef bint has_limit(self, Summary& first, const Shape* after) noexcept nogil:
        """The cut may lie in a word such as lim, with something small beneath it."""
        cdef const Shape* other
        cdef float em = self.whole.size
        if first.major.kind == UPRIGHT and after.kind == UPRIGHT and after.left - first.right < 0.35 * em:
            for other in self.symbols:
                if (other.size < 0.85 * em and other.top > after.axis + 0.24 * em
                        and other.left < after.right + 2.5 * em):
                    return True
        return False

    cdef bint leaves_accent(self, Summary& first, Summary& second, Run later) noexcept nogil:
        """An accent of the second part may be the first part's."""
        cdef const Shape* mark
        for mark in later.symbols[:later.count]:
            if mark.kind >= ACCENT and mark.left < first.right and (
                    middle(mark) < middle(second.lead) - 0.1 * mark.size
                    or mark.right - mark.left > 0.7 * mark.size):
                return True
        return False

    cdef bint parts_a_candidate(self, Builder forest, int size) noexcept nogil:
        cdef int at, candidate, piece
        forest.clear_part()
        for at in range(size):
            put(forest.part.data(), self.across[at])
        for at in range(size):
            for candidate in self.shapes.options[self.across[at]]:
                for piece in self.shapes.pieces[candidate]:
                    if not has(forest.part.data(), piece):
                        return True
        return False

    cdef void split_cells(self, Builder forest) noexcept nogil:
        cdef int size, at = 0, offered = 0
        cdef float reach = -INFINITY
        cdef const Shape* shape
        for size in self.places:
            while at < size:
                reach = max(reach, self.shapes.likeliest[self.across[at]].right)
                at += 1
            shape = self.shapes.likeliest[self.across[size]]
            if shape.left - reach > 0.48 * self.whole.size and offered < self.most.cells:
                self.offer(forest, self.across, Cut(size, CELL, ROW, ROW | CELLS))
                offered += 1

    cdef void split_down(self, Builder forest, int line, bint is_row) noexcept nogil:
        cdef int at, size, offered = 0, cells
        cdef float em = self.whole.size, width = self.whole.right - self.whole.left, overlap
        cdef const Summary *upper
        cdef const Summary *lower
        cdef bint is_spanned, is_alike
        for at in range(<int>self.levels.size()):
            size, upper, lower = self.levels[at], &self.uppers[at], &self.lowers[at]
            if line and size > line and offered > 2:
                break
            forest.steps_left -= 4 * self.down.size()
            is_spanned = spans(upper.lower, width) or spans(lower.upper, width)
            is_alike = 0.77 < upper.size / lower.size < 1.3 or min(upper.count, lower.count) > 1
            overlap = min(upper.right, lower.right) - max(upper.left, lower.left)
            if size != line and not is_spanned:
                if offered >= self.most.levels:
                    continue
                if is_row and (upper.lower.kind < ACCENT or not lower.left < middle(upper.lower) < lower.right
                               or upper.right - upper.left < 0.3 * width or upper.count > 1):
                    continue
                if overlap < -0.1 * em and not is_alike and upper.lower.kind < RULE:
                    continue
            cells = 0 if is_spanned and (upper.lower.is_flat or lower.upper.is_flat) else CELLS
            self.offer(forest, self.down, Cut(size, ABOVE, ROW | cells, ROW | cells))
            offered += 1

    cdef void split_radical(self, Builder forest, vector[int]& members) noexcept nogil:
        cdef int piece, candidate, other
        cdef const Shape* sign
        cdef vector[int] order
        cdef float slack = 0.2 * self.whole.size
        for piece in members:
            for candidate in self.shapes.options[piece]:
                sign = &self.shapes.shapes[candidate]
                if (sign.kind != RADICAL or self.shapes.pieces[candidate][0] != piece
                        or sign.left > self.whole.left + slack or sign.right < self.whole.right - 2 * slack
                        or sign.top > self.whole.top + slack):
                    continue
                order = self.shapes.pieces[candidate]
                for other in members:
                    if not holds(self.shapes.pieces[candidate], other):
                        order.push_back(other)
                if self.shapes.pieces[candidate].size() < order.size() == members.size():
                    self.offer(forest, order, Cut(self.shapes.pieces[candidate].size(), OTHER, 0, ROW))

    cdef void split_symbol(self, Builder forest, vector[int]& members) noexcept nogil:
        """Pieces that all belong to one candidate come apart one by one."""
        cdef int candidate, piece
        cdef bint fits
        for candidate in self.shapes.options[members[0]]:
            fits = self.shapes.pieces[candidate].size() >= members.size()
            for piece in members:
                if not fits:
                    break
                fits = holds(self.shapes.pieces[candidate], piece)
            if fits:
                self.offer(forest, members, Cut(1, PIECE, 0, 0))
                return

    cdef void force(self, Builder forest) noexcept nogil:
        """Where pieces overlap too much for any cut: the first piece, and the least harmful cut each way."""
        cdef int relation = LEFT_OF | NEXT
        self.offer(forest, self.across, Cut(1, relation, ITEM, ROW))
        self.offer(forest, self.across, Cut(self.least_overlap(self.across, 0), relation, ITEM, ROW))
        self.offer(forest, self.down, Cut(self.least_overlap(self.down, 1), ABOVE, ROW, ROW))

    cdef int least_overlap(self, vector[int]& order, int axis) noexcept nogil:
        cdef int at, best = 1
        cdef double reach = -INFINITY, least = INFINITY
        for at in range(1, <int>order.size()):
            reach = max(reach, self.rects[order[at - 1], axis + 2])
            if reach - self.rects[order[at], axis] < least:
                least, best = reach - self.rects[order[at], axis], at
        return best


cdef class OpenFormula(Formula):
    """For a grammar whose labels mean nothing here: a row may part with its first item, or its last, or either.

    Its splits are only LEFT_OF, ABOVE and OTHER, which also parts a script from a base with its other script.
    """

    cdef bint first_item, last_item

    def __init__(self, Shapes shapes, bint first_item, bint last_item):
        super().__init__(shapes)
        self.first_item, self.last_item = first_item, last_item

    cdef bint split_across(self, Builder forest, int wanted) noexcept nogil:
        cdef vector[int] places = self.places, before  # `before` counts the blocks with a main symbol
        cdef int at, start = 0, mains = 0
        places.push_back(self.across.size())
        for at in range(<int>places.size()):
            mains += self.is_main(self.part(forest, self.across, start, places[at]).major)
            before.push_back(mains)
            start = places[at]
        for at in range(<int>places.size() - 1):
            if self.first_item and before[at] <= ITEM_MAINS or self.last_item and mains - before[at] <= ITEM_MAINS:
                self.offer(forest, self.across, Cut(places[at], LEFT_OF, ROW, ROW))
                if mains <= ITEM_MAINS:
                    self.split_scripts(forest, places[at])
        return mains > ITEM_MAINS

    cdef void split_scripts(self, Builder forest, int base) noexcept nogil:
        """The first `base` pieces keep what lies over a gap among the others, or what lies under it."""
        cdef vector[int] scripts, down, order
        cdef int size, at
        scripts.assign(self.across.begin() + base, self.across.end())
        self.find_places(scripts, 1, down)
        for size in self.places:
            order.assign(self.across.begin(), self.across.begin() + base)
            for at in range(<int>down.size()):
                order.push_back(down[at])
            self.offer(forest, order, Cut(base + size, OTHER, ROW, ROW))
            for at in range(<int>down.size()):
                order[base + at] = down[down.size() - 1 - at]
            self.offer(forest, order, Cut(order.size() - size, OTHER, ROW, ROW))

    cdef void split_cells(self, Builder forest) noexcept nogil:
        pass


cdef inline bint holds(vector[int]& pieces, int piece) noexcept nogil:
    cdef int other
    for other in pieces:
        if other == piece:
            return True
    return False


cdef float size_over_limits(vector[const Shape*]& symbols) noexcept nogil:
    """Of an operator with a limit beneath it: without this, its limits alone would set the region's size."""
    cdef const Shape* sign
    cdef const Shape* other
    for sign in symbols:
        if sign.kind == OPERATOR:
            for other in symbols:
                if (0 < other.top - sign.bottom < 0.6 * sign.size and other.size < 0.85 * sign.size
                        and other.left < sign.right and other.right > sign.left):
                    return min(sign.size, 1.45 * other.size)
    return 0


cdef inline bint is_tall_fence(const Shape* shape, float em) noexcept nogil:
    return OPEN <= shape.kind < OPERATOR and shape.bottom - shape.top > 1.15 * em


cdef bint has_other_line(Run run, float tallest_fence, const Shape* main, float em) noexcept nogil:
    """A symbol of full size lies off the level of `main`, and no bar or tall fence on that level explains it."""
    cdef const Shape* shape
    cdef const Shape* other
    cdef const Shape** others = run.symbols if tallest_fence > 1.15 * em else run.flat
    cdef int count = run.count if tallest_fence > 1.15 * em else run.flats
    for shape in run.symbols[:run.count]:
        if shape.size > 0.85 * em and fabs(shape.axis - main.axis) > 0.45 * em and not shape.stretches:
            for other in others[:count]:
                if fabs(other.axis - main.axis) < 0.2 * em and other.left < middle(shape) and (
                        is_tall_fence(other, em) and other.top < shape.axis < other.bottom
                        or other.is_flat and middle(shape) < other.right and other.kind == RULE):
                    break
            else:
                return True
    return False


cdef inline bint spans(const Shape* shape, float width) noexcept nogil:
    return shape.right - shape.left > 0.8 * width and (shape.kind >= RULE or shape.is_flat)


cdef inline bint within_script(const Shape* base, const Shape* before, const Shape* after) noexcept nogil:
    """Two neighbours on one level that is not their base's."""
    return (before.kind < OPERATOR and fabs(before.axis - after.axis) < 0.08 * after.size
            and 0.9 < before.size / after.size < 1.1 and after.size < 0.85 * base.size
            and fabs(after.axis - base.axis) > 0.15 * base.size and after.left - before.right < 0.3 * after.size)
