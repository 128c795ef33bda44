"""Loops over vectors of floats, written so that the C compiler can use vector instructions.

They are inlined. Call them from a function whose return type is `vectorized_void` to get the processor's widest
instructions. The order of every sum is spelled out here, so the result is the same on every processor.
"""

cdef extern from "ruwsm_core/common/vectorized.h" nogil:
    ctypedef void vectorized_void "RUWSM_VECTORIZED void"

    # Each adds to y entry by entry. y must not overlap the other arrays.
    void add_multiple "ruwsm_add_multiple"(double* y, const double* x, double factor, Py_ssize_t size)
    void add_products "ruwsm_add_products"(double* y, const double* a, const double* b, Py_ssize_t size)
    void add_squared_differences "ruwsm_add_squared_differences"(
        double* y, const double* a, const double* b, Py_ssize_t size
    )
    void add_positive_differences "ruwsm_add_positive_differences"(
        double* y, const double* a, const double* b, Py_ssize_t size
    )

cdef enum:
    # A long sum is split into this many partial sums, which one AVX-512 register holds.
    LANES = 8


cdef inline double add_lanes(const double* lanes) noexcept nogil:
    """Return the total of the partial sums."""
    cdef double even = (lanes[0] + lanes[4]) + (lanes[2] + lanes[6])
    cdef double odd = (lanes[1] + lanes[5]) + (lanes[3] + lanes[7])
    return even + odd


cdef inline void clear(double* x, Py_ssize_t size) noexcept nogil:
    """Set x to zero."""
    cdef Py_ssize_t i
    for i in range(size):
        x[i] = 0.0


cdef inline double dot(const double* x, const double* y, Py_ssize_t size) noexcept nogil:
    """Return the inner product of x and y."""
    cdef double[LANES] lanes
    cdef Py_ssize_t block, i
    clear(lanes, LANES)
    for block in range(size // LANES):
        add_products(lanes, &x[block * LANES], &y[block * LANES], LANES)
    cdef double total = add_lanes(lanes)
    for i in range(size - size % LANES, size):
        total += x[i] * y[i]
    return total


cdef inline double squared_distance(const double* x, const double* y, Py_ssize_t size) noexcept nogil:
    """Return ‖x − y‖²."""
    cdef double[LANES] lanes
    cdef Py_ssize_t block, i
    clear(lanes, LANES)
    for block in range(size // LANES):
        add_squared_differences(lanes, &x[block * LANES], &y[block * LANES], LANES)
    cdef double total = add_lanes(lanes)
    for i in range(size - size % LANES, size):
        total += (x[i] - y[i]) * (x[i] - y[i])
    return total


cdef inline double sum_positive_differences(const double* x, const double* y, Py_ssize_t size) noexcept nogil:
    """Return Σ max(x[i] − y[i], 0), for long vectors. Four sets of lanes let the additions overlap."""
    cdef double[4 * LANES] lanes
    cdef Py_ssize_t width = 4 * LANES
    cdef Py_ssize_t block, i
    clear(lanes, width)
    for block in range(size // width):
        add_positive_differences(lanes, &x[block * width], &y[block * width], width)
    cdef double total = 0.0
    for i in range(4):
        total += add_lanes(&lanes[i * LANES])
    for i in range(size - size % width, size):
        total += max(x[i] - y[i], 0.0)
    return total
