"""The parser for lines of plain integers."""

from libc.stdint cimport int32_t, uint8_t, uint32_t

cdef enum:
    # Any number with this many digits fits into 32 bits.
    MAX_DIGITS = 9


def parse_lines(const uint8_t[::1] text, uint8_t separator, int32_t[:, ::1] columns, Py_ssize_t first_row):
    """Write the numbers of each line into `columns`, from `first_row` on. The text must end with a newline.

    Return False as soon as a line is anything but one integer for each column, with no sign and no leading zero.
    """
    cdef bint is_plain
    with nogil:
        is_plain = parse(text, separator, columns, first_row)
    return is_plain


cdef bint parse(const uint8_t[::1] text, uint8_t separator, int32_t[:, ::1] columns, Py_ssize_t row) noexcept nogil:
    cdef Py_ssize_t last_column = columns.shape[0] - 1
    cdef Py_ssize_t position = 0
    cdef Py_ssize_t column, start, digits
    cdef uint32_t value
    cdef uint8_t terminator
    while position < text.shape[0]:
        for column in range(last_column + 1):
            start = position
            value = 0
            while c"0" <= text[position] <= c"9":
                value = 10 * value + (text[position] - c"0")
                position += 1

            digits = position - start
            terminator = c"\n" if column == last_column else separator
            if not 0 < digits <= MAX_DIGITS or text[position] != terminator:
                return False
            if text[start] == c"0" and digits > 1:
                return False
            columns[column, row] = value
            position += 1
        row += 1
    return True
