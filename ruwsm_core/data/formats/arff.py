"""Weka's ARFF and KEEL's .dat: an @attribute line for each column, then @data and rows with commas."""

import re

from ..file import File
from ..tables.sheet import Sheet
from ..tables.table import Kind

_ATTRIBUTE = re.compile(rb"""(?im)^[ \t]*@attribute[ \t]+(?:'([^'\n]*)'|"([^"\n]*)"|([^\s{]+))[ \t]*(\{|\w*)""")
_KINDS: dict[bytes, Kind] = {b"{": "categories", b"string": "text", b"date": "times"}
_SINGLE_QUOTED = re.compile(rb"(?m)(^|,)[ \t]*'((?:[^'\\\n]|\\.)*)'")


def _quoted(cell: bytes) -> bytes:
    return b'"%s"' % cell.replace(b"\\'", b"'").replace(b'"', b'""')


def arff_sheet(file: File) -> Sheet:
    text = file.text
    if not (data := re.search(rb"(?im)^[ \t]*@data[ \t]*$", text)):
        raise file.error(None, "an ARFF file has a line @data above its rows")
    if braces := re.compile(rb"\n[ \t]*\{").search(text, data.end()):
        raise file.error(file.line_at(braces.end()), "ruwsm does not read sparse ARFF; save it as LIBSVM or CSV")
    attributes = _ATTRIBUTE.findall(text, 0, data.start())
    header = b",".join(_quoted(b"".join(name)) for *name, _ in attributes)
    rows = _SINGLE_QUOTED.sub(lambda cell: cell[1] + _quoted(cell[2]), text[data.end() :])
    # The header takes the place of @data, so that lines keep their numbers.
    file.text = b"\n" * (file.line_at(data.start()) - 1) + header + rows
    file.options = file.options.model_copy(update={"comments": True})
    sheet = Sheet(file, ",")
    sheet.declared = {j: _KINDS.get(kind.lower()) for j, (*_, kind) in enumerate(attributes)}
    return sheet
