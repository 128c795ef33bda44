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
    held = contextlib.ExitStack()
    if not _has_locks(file.parent):
        logger.warning("the file system of %s has no locks, so run only one ruwsm command at a time on it", guarded)
        return held
    lock = FileLock(file)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        logger.warning("waiting for another ruwsm command to finish with %s", guarded)
        lock.acquire()
    held.callback(lock.release)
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
