"""Facts about the build of the extensions that are loaded."""

cdef extern from *:
    """
    #define RUWSM_QUOTE(word) #word
    #define RUWSM_QUOTE_VALUE(macro) RUWSM_QUOTE(macro)
    """
    const char* source_digest "RUWSM_QUOTE_VALUE(RUWSM_SOURCE_DIGEST)"
    const bint has_bounds_checks "RUWSM_BOUNDS_CHECKS"

# setup.py computes it. It differs from the files on disk between an edit and the next build.
SOURCE_DIGEST = source_digest.decode("ascii")
HAS_BOUNDS_CHECKS = has_bounds_checks
