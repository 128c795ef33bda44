"""Branch and bound for best subset regression (Furnival and Wilson 1974).

The bound is that no subset of some columns explains more than all of them do. The search is depth first, and may take
exponential time. It keeps a stack of *frames*. A frame is the triangular factor of the columns that are still open,
with the target beside it. The search takes the element that the frame would miss most, again and again. On the way
back it leaves each of those out in turn, which makes a new frame. An element's columns always stay side by side.
"""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t, uint8_t

from ruwsm_core.common.vector cimport add_multiple, clear, vectorized_void
from ruwsm_core.objectives.regression._fits cimport LeastSquares, rotate

import numpy as np

# Sets that could be better by less than this share are not looked for. It is well within what counts as optimal.
cdef const double RELATIVE_GAP = 1e-10
# A column that adds less length than this to the current set may be dependent, which a fresh fit then decides.
cdef const double SUSPECT_LENGTH = 1e-5
# A factor that keeps a sum of shares from being rounded up.
cdef const double NEARLY_ALL = 1 - 1e-12

TOLERANCE = RELATIVE_GAP

cdef enum:
    N_CONTENDERS = 32


cdef struct LeastCosts:
    # Of the allowed sets that add to the current one at least one element, and at least two.
    double with_some
    double with_several


@cython.final
cdef class SearchTree:
    """The search's stack and its best sets. `explore` goes on from wherever it last stopped.

    Parameters
    ----------
    table : Condensed
    root : Root
        The first frame.
    groups : Groups
        The rules.
    costs : array
    included : array
        The elements that every set holds.
    budget : float
    max_size : int
        Both count the included elements.
    max_depth : int
        The most frames. A branch that would need more stays open, and counts in `others_at_most`.
    """

    # The computed profit of the best set.
    cdef readonly double best_profit
    # No set that has been dealt with, other than the contenders, has a higher true profit.
    cdef readonly double others_at_most
    # A branch is ruled out unless it may exceed this.
    cdef double cutoff
    cdef int64_t[::1] best
    cdef Py_ssize_t best_size
    # The fitted sets that may be the best once rounding is allowed for. A row holds a size, and then the set.
    cdef int64_t[:, ::1] contenders
    cdef double[::1] contenders_at_most

    cdef LeastSquares fits
    cdef const int64_t[::1] starts
    # The most columns of one element. Only so many diagonals below a triangle are kept zero.
    cdef Py_ssize_t max_width
    # No fit on these columns has longer coefficients.
    cdef double reach
    cdef const double[::1] costs
    cdef double budget
    cdef Py_ssize_t max_size
    cdef Py_ssize_t n_included

    # The fields of `Groups`, and for each rule how many of its members `count_members` last found.
    cdef const uint8_t[:, ::1] is_member
    cdef const double[::1] least
    cdef const double[::1] most
    cdef const uint8_t[::1] is_spare
    cdef Py_ssize_t n_rules
    cdef double[::1] held

    # The frames. The top one is at `level`, which is −1 once the search is over.
    cdef Py_ssize_t level
    cdef double[:, :, ::1] triangles
    cdef int64_t[::1] widths
    # The element of each column, and what the frame's R² loses without that column.
    cdef int64_t[:, ::1] owners
    cdef double[:, ::1] losses
    cdef double[::1] frame_values
    # How many of each frame's first columns are in the current set.
    cdef int64_t[::1] n_taken

    # The current set, with the R² and the cost of each of its prefixes.
    cdef int64_t[::1] chosen
    cdef Py_ssize_t size
    cdef double[::1] explained
    cdef double[::1] spent

    # Work space.
    cdef int64_t[::1] sorted_set
    cdef double[::1] gains
    cdef double[::1] squares
    cdef double[::1] n_available
    cdef double[::1] cheapest_share
    cdef double[::1] most_shared

    def __init__(self, table, root, groups, costs, included, double budget, Py_ssize_t max_size, Py_ssize_t max_depth):
        cdef Py_ssize_t width = len(root.owners)
        self.best_profit = -INFINITY
        self.others_at_most = -INFINITY
        self.cutoff = -INFINITY
        self.best = np.zeros(max_size, np.int64)
        self.best_size = -1
        self.contenders = np.zeros((N_CONTENDERS, 1 + max_size), np.int64)
        self.contenders_at_most = np.full(N_CONTENDERS, -INFINITY)

        self.starts = table.starts
        self.max_width = np.diff(table.starts).max()
        max_columns = min(max(max_size, 1) * self.max_width, table.starts.max())
        self.fits = LeastSquares(table, max_columns, min_rows=width)
        self.reach = root.reach
        self.costs = np.ascontiguousarray(costs)
        self.budget = budget
        self.max_size = max_size
        self.n_included = len(included)

        self.is_member = np.ascontiguousarray(groups.members)
        self.least = groups.least
        self.most = groups.most
        self.is_spare = groups.is_spare
        self.n_rules = len(groups.least)
        self.held = np.empty(self.n_rules)

        self.triangles = np.zeros((max_depth, width, width + 1))
        self.widths = np.full(max_depth, width, np.int64)
        self.owners = np.zeros((max_depth, width), np.int64)
        self.losses = np.zeros((max_depth, width))
        self.frame_values = np.full(max_depth, root.value())
        self.n_taken = np.zeros(max_depth, np.int64)
        np.asarray(self.triangles)[0] = root.triangle
        np.asarray(self.owners)[0] = root.owners
        np.asarray(self.losses)[0] = root.losses()

        self.chosen = np.pad(included, (0, max_size - len(included)))
        self.size = len(included)
        self.explained = np.full(max_size + 1, root.included_value)
        self.spent = np.full(max_size + 1, costs[included].sum())

        self.sorted_set = np.empty(max_size, np.int64)
        self.gains = np.empty(width + 1)
        self.squares = np.empty(width + 1)
        self.n_available = np.empty(self.n_rules)
        self.cheapest_share = np.empty(self.n_rules)
        self.most_shared = np.empty(self.n_rules)

    @property
    def is_finished(self):
        return self.level < 0

    def get_best(self):
        """Return the set of the highest computed profit, or None if none has been fitted."""
        return None if self.best_size < 0 else np.array(self.best)[: self.best_size]

    def get_contenders(self):
        """Return each set that may be the best once rounding is allowed for, with a bound on its true profit."""
        rows = np.asarray(self.contenders)
        return [(row[1 : 1 + row[0]].tolist(), at_most) for row, at_most in zip(rows, self.contenders_at_most)]

    def offer(self, const int64_t[::1] selected, double cost):
        """Take note of an allowed set that is known already."""
        if selected.shape[0] > self.max_size:
            raise ValueError("the set is larger than any that the search allows")
        self.consider(selected, selected.shape[0], cost)

    def explore(self, double work):
        """Go on for about this many nanoseconds. They are counted, not timed, so that results repeat."""
        with nogil:
            while self.level >= 0 and work > 0:
                work -= self.step()

    def give_up(self):
        """End the search by ruling out every open branch, which notes its bound in `others_at_most`."""
        self.cutoff = INFINITY
        self.explore(INFINITY)

    # The search

    cdef double step(self) noexcept nogil:
        """Deal with the sets that add to the current one, or go one element deeper. Return the work."""
        cdef Py_ssize_t place = self.n_taken[self.level]
        cdef Py_ssize_t width = self.widths[self.level]
        cdef double frame_value = self.frame_values[self.level]
        cdef double work = 100.0 + (width - place) * (width + 10 * self.n_rules)
        cdef LeastCosts least_costs = self.find_least_costs(place)
        if self.is_ruled_out(frame_value, least_costs.with_some):
            return work + self.backtrack()
        if self.is_ruled_out(frame_value, least_costs.with_several):
            work += self.try_each_addition()
            return work + self.backtrack()

        self.take_next()
        work += (self.n_taken[self.level] - place - 1) * (width - place) * width
        if fabs(self.triangles[self.level, place, place]) < SUSPECT_LENGTH:
            work += self.fit_work(self.size)
            if self.has_needless_pick():
                return work + self.backtrack()
        return work + self.consider_if_promising(self.size, self.explained[self.size], self.spent[self.size])

    cdef void take_next(self) noexcept nogil:
        """Add the open element that the frame would miss most.

        One that does not fit goes first, so that it is left out at once and the frame's R² falls.
        """
        cdef Py_ssize_t level = self.level
        cdef Py_ssize_t place = self.n_taken[level]
        cdef Py_ssize_t first = place
        cdef Py_ssize_t best_first = place
        cdef double highest_loss = -1.0
        cdef Py_ssize_t e, column, i
        cdef double loss, entry
        while first < self.widths[level] and highest_loss < INFINITY:
            e = self.owners[level, first]
            loss = 0.0
            for column in range(first, first + self.width_of(e)):
                loss += self.losses[level, column]
            if self.cost_of(e) == INFINITY or self.spent[self.size] + self.costs[e] > self.budget:
                loss = INFINITY
            if loss > highest_loss:
                best_first = first
                highest_loss = loss
            first += self.width_of(e)

        e = self.owners[level, best_first]
        self.chosen[self.size] = e
        self.spent[self.size + 1] = self.spent[self.size] + self.cost_of(e)
        self.explained[self.size + 1] = self.explained[self.size]
        for i in range(self.width_of(e)):
            move_column(self, best_first + i, place + i)
            entry = self.triangles[level, place + i, self.widths[level]]
            self.explained[self.size + 1] += entry * entry
        self.n_taken[level] = place + self.width_of(e)
        self.size += 1

    cdef double try_each_addition(self) noexcept nogil:
        """Deal with the sets that add just one open element to the current one. Return the work."""
        cdef Py_ssize_t level = self.level
        cdef Py_ssize_t place = self.n_taken[level]
        cdef Py_ssize_t width = self.widths[level]
        cdef Py_ssize_t first = place
        cdef Py_ssize_t e, end
        cdef double gain
        cdef double work = 0.0
        compute_column_gains(self)
        while first < width:
            e = self.owners[level, first]
            end = first + self.width_of(e)
            if end == first + 1:
                gain = self.gains[first]
            else:
                gain = self.fits.explain_together(
                    &self.triangles[level, place, first],
                    n_rows=end - place,
                    stride=self.triangles.shape[2],
                    width=end - first,
                    target=width - first,
                    min_square=0.0,
                )
                work += 20.0 * (end - place) * (end - first)
            self.chosen[self.size] = e
            self.count_members(self.size)
            work += self.consider_if_promising(
                self.size + 1, self.explained[self.size] + gain, self.spent[self.size] + self.cost_of(e)
            )
            first = end
        return work

    cdef double backtrack(self) noexcept nogil:
        """Go to the next branch that is not ruled out, or end the search. Return the work."""
        cdef Py_ssize_t level, new_level, place, end, column, width
        cdef double value, cost, work
        while self.level >= 0:
            level = self.level
            if self.n_taken[level] == 0:
                self.level -= 1
                continue

            # Leave out the last element. That loses at least as much as leaving out any one of its columns.
            self.size -= 1
            end = self.n_taken[level]
            place = end - self.width_of(self.chosen[self.size])
            self.n_taken[level] = place
            value = self.frame_values[level]
            for column in range(place, end):
                value = min(value, self.frame_values[level] - self.losses[level, column])
            cost = self.find_least_costs(end).with_some
            if cost == INFINITY or self.is_ruled_out(value, cost):
                continue

            # The last branch of a frame takes its place, so that there are no more frames than chosen elements.
            new_level = level + 1 if place > 0 else level
            if new_level == self.triangles.shape[0]:
                self.others_at_most = max(self.others_at_most, self.fits.highest_true_value(value, self.reach) - cost)
                continue
            open_frame(self, place, end, new_level)
            width = self.widths[new_level]
            work = 4.0 * (end - place) * width * width
            if end - place > 1 and self.is_ruled_out(self.frame_values[new_level], cost):
                return work
            compute_losses(self)
            return work + <double>(width * width * width) / 20
        return 0.0

    cdef inline bint is_ruled_out(self, double value, double cost) noexcept nogil:
        """Tell whether sets that explain at most `value` and cost at least `cost` can be skipped, and note their bound.

        The cost is infinite if there are no such sets.
        """
        if cost > self.budget:
            return True
        cdef double at_most = self.fits.highest_true_value(value, self.reach) - cost
        if at_most > self.cutoff:
            return False
        self.others_at_most = max(self.others_at_most, at_most)
        return True

    cdef bint has_needless_pick(self) noexcept nogil:
        """Tell whether the current set's single columns that no rule needs are dependent.

        A fit then skips one of them, so the set is as good without it.
        """
        cdef Py_ssize_t count = 0
        cdef Py_ssize_t i, e
        for i in range(self.n_included, self.size):
            e = self.chosen[i]
            if self.width_of(e) == 1 and self.is_spare[e]:
                count = self.fits.append_columns(count, e)
        self.fits.fit(count)
        return self.fits.rank < count

    # The best sets

    cdef inline double consider_if_promising(self, Py_ssize_t size, double value, double cost) noexcept nogil:
        """Fit the first `size` of `chosen`, if they meet the rules and are not ruled out. Return the work."""
        if not self.count_members(size) or self.is_ruled_out(value, cost):
            return 0.0
        self.consider(self.chosen, size, cost)
        return self.fit_work(size)

    cdef void consider(self, const int64_t[::1] elements, Py_ssize_t size, double cost) noexcept nogil:
        """Fit the first `size` elements afresh, and keep that set if it is the best, or may be."""
        # Sort by counting the smaller elements, since the order decides which column counts as dependent.
        cdef bint is_best_already = size == self.best_size
        cdef Py_ssize_t i, j, place
        for i in range(size):
            place = 0
            for j in range(size):
                place += elements[j] < elements[i]
            self.sorted_set[place] = elements[i]
            is_best_already = is_best_already and self.best[place] == elements[i]
        if is_best_already:
            return

        cdef Py_ssize_t count = 0
        for i in range(size):
            count = self.fits.append_columns(count, self.sorted_set[i])
        self.fits.fit(count)
        cdef double profit = self.fits.value - cost
        if profit > self.best_profit:
            for i in range(size):
                self.best[i] = self.sorted_set[i]
            self.best_size = size
            self.best_profit = profit
            self.cutoff = profit + RELATIVE_GAP * fabs(profit)

        cdef double highest_value = self.fits.highest_true_value(self.fits.value, self.fits.reach) if size else 0.0
        self.add_contender(size, highest_value - cost)

    cdef void add_contender(self, Py_ssize_t size, double at_most) noexcept nogil:
        """Let `sorted_set` replace the weakest contender if it is stronger. The loser counts in `others_at_most`."""
        cdef Py_ssize_t weakest = 0
        cdef Py_ssize_t i
        for i in range(N_CONTENDERS):
            if self.contenders_at_most[i] < self.contenders_at_most[weakest]:
                weakest = i
        self.others_at_most = max(self.others_at_most, min(at_most, self.contenders_at_most[weakest]))
        if at_most > self.contenders_at_most[weakest]:
            self.contenders_at_most[weakest] = at_most
            self.contenders[weakest, 0] = size
            for i in range(size):
                self.contenders[weakest, 1 + i] = self.sorted_set[i]

    cdef inline double fit_work(self, Py_ssize_t size) noexcept nogil:
        cdef Py_ssize_t width = 3
        cdef Py_ssize_t i
        for i in range(size):
            width += self.width_of(self.chosen[i])
        return 500.0 + self.fits.table.shape[0] * width * width

    # The limits

    cdef inline Py_ssize_t width_of(self, Py_ssize_t e) noexcept nogil:
        return self.starts[e + 1] - self.starts[e]

    cdef inline bint count_members(self, Py_ssize_t size) noexcept nogil:
        """Set `held` for the first `size` of `chosen`. Return whether they meet every `at_least`."""
        cdef bint is_met = True
        cdef Py_ssize_t rule, i
        for rule in range(self.n_rules):
            self.held[rule] = 0.0
            for i in range(size):
                self.held[rule] += self.is_member[self.chosen[i], rule]
            is_met &= self.held[rule] >= self.least[rule]
        return is_met

    cdef inline double cost_of(self, Py_ssize_t e) noexcept nogil:
        """Return an element's cost, or infinity if one of its groups is full by `held`."""
        cdef Py_ssize_t rule
        for rule in range(self.n_rules):
            if self.is_member[e, rule] and self.held[rule] >= self.most[rule]:
                return INFINITY
        return self.costs[e]

    cdef inline bint is_needed(self, Py_ssize_t e, Py_ssize_t rule) noexcept nogil:
        return self.is_member[e, rule] and self.held[rule] < self.least[rule]

    cdef inline LeastCosts find_least_costs(self, Py_ssize_t first) noexcept nogil:
        """Bound the cost of allowed sets that add to the current one from the top frame's columns from `first` on."""
        cdef double for_rules = 0.0 if self.count_members(self.size) else self.bound_cost_of_deficits(first)
        cdef double cheapest = INFINITY
        cdef Py_ssize_t column
        for column in range(first, self.widths[self.level]):
            cheapest = min(cheapest, self.cost_of(self.owners[self.level, column]))
        cdef double for_some = max(cheapest, for_rules) if self.size + 1 <= self.max_size else INFINITY
        cdef double for_several = max(2 * cheapest, for_rules) if self.size + 2 <= self.max_size else INFINITY
        return LeastCosts(self.spent[self.size] + for_some, self.spent[self.size] + for_several)

    cdef double bound_cost_of_deficits(self, Py_ssize_t first) noexcept nogil:
        """Bound the cost of meeting every `at_least` with the top frame's columns from `first` on.

        An element's cost, and its place in the set, are split among the groups that lack a member and count it.
        """
        cdef Py_ssize_t rule, e, n_shares
        for rule in range(self.n_rules):
            self.n_available[rule] = 0.0
            self.cheapest_share[rule] = INFINITY
            self.most_shared[rule] = 1.0
        while first < self.widths[self.level]:
            e = self.owners[self.level, first]
            first += self.width_of(e)
            if self.cost_of(e) == INFINITY:
                continue
            n_shares = 0
            for rule in range(self.n_rules):
                n_shares += self.is_needed(e, rule)
            for rule in range(self.n_rules):
                if self.is_needed(e, rule):
                    self.n_available[rule] += 1
                    self.cheapest_share[rule] = min(self.cheapest_share[rule], self.costs[e] / n_shares)
                    self.most_shared[rule] = max(self.most_shared[rule], n_shares)

        cdef double places = 0.0
        cdef double cost = 0.0
        cdef double deficit
        for rule in range(self.n_rules):
            deficit = self.least[rule] - self.held[rule]
            if deficit > min(self.n_available[rule], self.max_size - self.size):
                return INFINITY
            if deficit > 0:
                places += deficit / self.most_shared[rule]
                cost += deficit * self.cheapest_share[rule]
        return cost * NEARLY_ALL if self.size + places * NEARLY_ALL <= self.max_size else INFINITY


# The linear algebra of the top frame


cdef vectorized_void move_column(SearchTree tree, Py_ssize_t source, Py_ssize_t destination) noexcept nogil:
    """Move a column to the left by swaps with its neighbour, and restore the triangle after each."""
    cdef Py_ssize_t level = tree.level
    cdef Py_ssize_t width = tree.widths[level]
    cdef Py_ssize_t left, right, row
    for left in reversed(range(destination, source)):
        right = left + 1
        tree.owners[level, left], tree.owners[level, right] = tree.owners[level, right], tree.owners[level, left]
        tree.losses[level, left], tree.losses[level, right] = tree.losses[level, right], tree.losses[level, left]
        tree.triangles[level, right, left] = 0.0
        for row in range(right + 1):
            swap_with_next(&tree.triangles[level, row, left])
        rotate(&tree.triangles[level, left, left], &tree.triangles[level, right, left], width + 1 - left, 0)


cdef inline void swap_with_next(double* entry) noexcept nogil:
    entry[0], entry[1] = entry[1], entry[0]


cdef vectorized_void open_frame(SearchTree tree, Py_ssize_t place, Py_ssize_t end, Py_ssize_t top) noexcept nogil:
    """Make a new top frame of the columns from `end` on, leaving out those from `place`. It may replace the old one."""
    cdef Py_ssize_t old = tree.level
    cdef Py_ssize_t width = tree.widths[old] - end
    cdef Py_ssize_t n_left_out = end - place
    cdef Py_ssize_t i, j, below
    for i in range(width + n_left_out):
        for j in range(max(i - tree.max_width, 0), width + 1):
            tree.triangles[top, i, j] = tree.triangles[old, place + i, end + j]

    # Each column now reaches `n_left_out` rows below the diagonal. Rotate those entries away.
    cdef double value = tree.explained[tree.size]
    for i in range(width):
        for below in range(i + 1, i + n_left_out + 1):
            rotate(&tree.triangles[top, i, i], &tree.triangles[top, below, i], width + 1 - i, 0)
        tree.owners[top, i] = tree.owners[old, end + i]
        value += tree.triangles[top, i, width] * tree.triangles[top, i, width]
    tree.frame_values[top] = value
    tree.widths[top] = width
    tree.n_taken[top] = 0
    tree.level = top


cdef vectorized_void compute_losses(SearchTree tree) noexcept nogil:
    """Compute what the frame's R² loses without each column.

    Row j of the triangle's inverse points where only column j reaches. The target's part along it is lost.
    """
    cdef Py_ssize_t level = tree.level
    cdef Py_ssize_t width = tree.widths[level]
    cdef double* row = &tree.gains[0]
    cdef Py_ssize_t i, j
    cdef double entry, square
    for j in range(width):
        # Forward substitution. It carries the target's column along.
        clear(&row[j], width + 1 - j)
        row[j] = 1.0
        square = 0.0
        for i in range(j, width):
            entry = row[i] / tree.triangles[level, i, i]
            square += entry * entry
            add_multiple(&row[i + 1], &tree.triangles[level, i, i + 1], -entry, width - i)
        tree.losses[level, j] = row[width] * row[width] / square


cdef vectorized_void compute_column_gains(SearchTree tree) noexcept nogil:
    """Write to `gains` what each open column alone would add to the current set's R²."""
    cdef Py_ssize_t level = tree.level
    cdef Py_ssize_t width = tree.widths[level]
    cdef Py_ssize_t i, j
    cdef double entry, of_target
    clear(&tree.gains[0], width)
    clear(&tree.squares[0], width)
    for i in range(tree.n_taken[level], width):
        of_target = tree.triangles[level, i, width]
        for j in range(i, width):
            entry = tree.triangles[level, i, j]
            tree.gains[j] += entry * of_target
            tree.squares[j] += entry * entry
    for j in range(tree.n_taken[level], width):
        tree.gains[j] *= tree.gains[j] / tree.squares[j]
