"""The two passes of the counting sort that transposes packed lists.

With `lane_bits`, each list holds 2^lane_bits interleaved ones, as a group of RR sets does. The low bits of an entry
then say which of them it belongs to, and the high bits are the member.
"""

from libc.stdint cimport int64_t, uint32_t


def count_members(const uint32_t[::1] entries, int64_t[::1] counts, int lane_bits=0):
    """Add to `counts` how often each member occurs."""
    cdef Py_ssize_t k
    with nogil:
        for k in range(entries.shape[0]):
            counts[entries[k] >> lane_bits] += 1


def scatter_list_ids(lists, int64_t[::1] cursors, uint32_t[::1] out, int lane_bits=0, Py_ssize_t first_id=0):
    """Write each list's id into `out` at the cursor of each of its members, and advance that cursor."""
    cdef const int64_t[::1] starts = lists.starts
    cdef const uint32_t[::1] entries = lists.members
    cdef uint32_t lane_mask = (1 << lane_bits) - 1
    cdef uint32_t member, lane
    cdef Py_ssize_t i, k
    with nogil:
        for i in range(starts.shape[0] - 1):
            for k in range(starts[i], starts[i + 1]):
                member = entries[k] >> lane_bits
                lane = entries[k] & lane_mask
                out[cursors[member]] = <uint32_t>(first_id + i) << lane_bits | lane
                cursors[member] += 1
