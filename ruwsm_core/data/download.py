"""Gets a file from the first of its addresses that delivers it, and says why each of the others did not."""

import logging
import math
import os
import re
import socket
import ssl
import time
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path, PurePosixPath
from typing import TypeVar

import requests
import urllib3

from ..common import ceilings

logger = logging.getLogger(__name__)

T = TypeVar("T")

_CONNECT_SECONDS = 10
_READ_SECONDS = 60
_PAUSE_SECONDS = (1, 4)
"""Before the second round over the addresses, and before the third."""
_LONGEST_PAUSE_SECONDS = 60
_BLOCK_BYTES = 1 << 16
_WEB_PAGE = re.compile(rb"(?is)(\xef\xbb\xbf)?\s*(<\?xml.*?>\s*|<!--.*?-->\s*)?<(!doctype html|html|head|body|meta)")


class Fault(Exception):
    """Why one address did not deliver."""

    def __init__(self, cause: str, may_pass: bool = False, pause: int = 0) -> None:
        super().__init__(cause)
        self.may_pass, self.pause = may_pass, pause


class DownloadError(Exception):
    def __init__(self, faults: dict[str, Fault]) -> None:
        super().__init__("\n".join(f"  {url}: {fault}" for url, fault in faults.items()))


def download(urls: list[str], target: Path, verify: Callable[[Path], T], retries: bool = True) -> T:
    """Write `target`, and return what `verify` makes of it. That raises a Fault if it is not the right file.

    Of a zip archive, the member with the target's name is kept. An OSError comes from the disk, never the network.
    """
    faults: dict[str, Fault] = {}
    for pause in (0, *_PAUSE_SECONDS) if retries else (0,):
        if faults:
            pause = max(pause, *(faults[url].pause for url in urls))
            logger.info("%s; trying again in %g s", faults[urls[0]], pause)
            time.sleep(pause)
        for url in urls:
            logger.info("downloading %s", url)
            try:
                _get(url, target)
                _unwrap(target)
                return verify(target)
            except Fault as fault:
                faults[url] = fault
        if not (urls := [url for url in urls if faults[url].may_pass]):
            break
    raise DownloadError(faults)


def _get(url: str, target: Path) -> None:
    try:
        with _ask(url) as reply:
            if not reply.ok:
                raise _refusal(reply)
            _save(reply.iter_content(_BLOCK_BYTES), target)
    except requests.RequestException as error:
        raise _diagnose(error) from None


def _ask(url: str) -> requests.Response:
    try:
        return requests.get(url, stream=True, timeout=(_CONNECT_SECONDS, _READ_SECONDS))
    except ValueError:
        raise Fault("the server redirects to a malformed address, or HTTPS_PROXY holds one") from None
    except OSError as error:
        if isinstance(error, requests.exceptions.SSLError) or not isinstance(error, requests.RequestException):
            _check_certificates()
        raise


def _check_certificates() -> None:
    """requests takes the first of these variables that is set."""
    name = next(filter(os.environ.get, ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE")), None)
    if name and not Path(file := os.environ[name]).is_dir():
        try:
            ssl.create_default_context(cafile=file)
        except OSError as error:
            cause = "holds no certificate" if isinstance(error, ssl.SSLError) else f"cannot be read: {error.strerror}"
            raise Fault(f"{name} names {file}, which {cause}; correct it, or unset it") from None


def _refusal(reply: requests.Response) -> Fault:
    status = reply.status_code
    if status not in (408, 429) and status < 500:
        return Fault(f"HTTP {status}")
    try:
        pause = math.ceil(urllib3.Retry().parse_retry_after(reply.headers.get("Retry-After", "0")))
    except (urllib3.exceptions.InvalidHeader, ValueError, OverflowError):
        pause = 0
    if pause > _LONGEST_PAUSE_SECONDS:
        return Fault(f"HTTP {status}: the server asks to wait for {pause:,} s; try again then")
    return Fault(f"HTTP {status}", may_pass=True, pause=pause)


def _save(blocks: Iterable[bytes], target: Path) -> None:
    with target.open("wb") as file:
        for block in blocks:
            file.write(block)
            if file.tell() > ceilings.TEXT_BYTES:
                raise Fault(f"the file there is larger than the limit of {ceilings.TEXT_BYTES:,} bytes")


def _unwrap(target: Path) -> None:
    with target.open("rb") as file:
        start = file.read(4096)
    if not start:
        raise Fault("the reply was empty", may_pass=True)
    if _WEB_PAGE.match(start):
        raise Fault("a web page came instead of the file; it may have moved, or your network may want a login")
    if start.startswith(b"PK\x03\x04") and target.suffix != ".zip":
        try:
            with zipfile.ZipFile(target.replace(target.with_name(f"{target.name}.zip"))) as archive:
                names = [name for name in archive.namelist() if PurePosixPath(name).name == target.name]
                if not names:
                    raise Fault(f"the archive there holds no {target.name}")
                with archive.open(names[0]) as member:
                    _save(iter(lambda: member.read(_BLOCK_BYTES), b""), target)
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
            raise Fault("the archive is damaged or was cut off", may_pass=True) from None


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__cause__ or error.__context__


def _diagnose(error: requests.RequestException) -> Fault:
    """requests calls most failures a ConnectionError, so the real cause is looked for among those behind it."""
    causes = list(_causes(error))

    def came_from(kind: type[BaseException]) -> bool:
        return any(isinstance(cause, kind) for cause in causes)

    for cause in causes:
        if isinstance(cause, ssl.SSLCertVerificationError):
            advice = "if your network inspects HTTPS, name its certificate in REQUESTS_CA_BUNDLE"
            return Fault(f"the server's certificate is not trusted ({cause.verify_message}); {advice}")
    if came_from(requests.TooManyRedirects):
        return Fault("the address redirects without end")
    if came_from(requests.exceptions.ProxyError):
        reason = "the proxy did not answer, or refused; check HTTPS_PROXY"
    elif came_from(socket.gaierror):
        reason = "no connection: the server's name is unknown; is this computer online?"
    elif came_from(requests.ConnectTimeout):
        reason = f"no connection within {_CONNECT_SECONDS:g} s"
    elif came_from(TimeoutError):
        reason = "the server was reached, but its reply was too slow"
    elif came_from(requests.exceptions.ChunkedEncodingError) or came_from(ConnectionResetError):
        reason = "the reply was cut off"
    elif came_from(ssl.SSLError):
        reason = f"the secure connection failed ({getattr(causes[-1], 'reason', causes[-1])})"
    elif came_from(requests.ConnectionError) and isinstance(causes[-1], OSError):
        reason = f"no connection: {causes[-1].strerror or causes[-1]}"
    else:
        reason = f"the reply could not be read ({type(causes[-1]).__name__})"
    return Fault(reason, may_pass=True)
