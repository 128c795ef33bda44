"""A lock between processes, which a file system without locks does not turn into a failure."""

import contextlib
import errno
import logging
import sys
import tempfile
from pathlib import Path

from filelock import FileLock, Timeout

logger = logging.getLogger(__name__)

_NO_LOCKS = {errno.ENOLCK, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP}


def acquire(file: Path, guarded: Path) -> contextlib.ExitStack:
    """Wait for the lock in `file`, which is held until the result is closed.

    The operating system drops the lock when its process dies, so there is never a stale one to remove.
    """
    if not _has_locks(file.parent):
        logger.warning("the file system of %s has no locks, so run only one ruwsm command at a time on it", guarded)
    if held := try_acquire(file):
        return held
    logger.warning("waiting for another ruwsm command to finish with %s", guarded)
    (held := contextlib.ExitStack()).enter_context(FileLock(file))
    return held


def try_acquire(file: Path) -> contextlib.ExitStack | None:
    """None if the lock is taken."""
    held = contextlib.ExitStack()
    if _has_locks(file.parent):
        try:
            held.enter_context(FileLock(file, timeout=0, thread_local=False))
        except Timeout:
            return None
    return held


def _has_locks(folder: Path) -> bool:
    """Asked directly, since filelock, by version, fails, waits for ever or leaves a marker that can go stale."""
    if sys.platform == "win32":
        return True
    import fcntl

    with tempfile.TemporaryFile(dir=folder) as probe:
        try:
            fcntl.flock(probe, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return error.errno not in _NO_LOCKS
    return True
