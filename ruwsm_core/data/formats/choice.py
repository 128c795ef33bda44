"""Which format a file has: the one that `format` names, or else the one that its content or its extension shows."""

import re
from collections.abc import Callable

from ..file import File
from ..tables.sheet import Sheet
from ..tables.table import Table
from ..text import NPY_MARK, unpacked_path
from .arff import arff_sheet
from .libsvm import looks_like_libsvm
from .metis import looks_like_metis
from .networkx_edges import looks_like_networkx
from .parquet import parquet_table
from .workbook import workbook_sheet

TABLES: dict[str, Callable[[File], Sheet | Table]] = {
    "table": Sheet,
    "xlsx": workbook_sheet,
    "parquet": parquet_table,
    "arff": arff_sheet,
}
"""The formats that can hold any table: arcs, a matrix, costs or weights."""

_HEAD = 1 << 16
_REMARKS = rb"\s*+(?:[%#][^\n]*+\s*+)*+"
_XML = rb"\s*+(?:<\?[^>]*+>\s*+|<!--(?s:.*?)-->\s*+|<!DOCTYPE[^>\[]*+(?:\[(?s:.*?)\]\s*)?>\s*+)*+"

# A name in lower case is a format that we read. Any other is refused by that name.
_BINARY_OPENINGS = {
    "npy": re.escape(NPY_MARK),
    "parquet": rb"PAR1[\x00-\x1f]",
    "an old Excel workbook (.xls), or one with a password": rb"\xd0\xcf\x11\xe0",
    "a PDF document": rb"%PDF-[0-9]",
    "an HDF5 file": rb"\x89HDF",
    "a MATLAB file": rb"MATLAB [0-9.]+ MAT-file",
    "an R data file": rb"RD[AX][23]\n|X\n\0\0\0",
    "a Python pickle": rb"\x80[\x02-\x05]",
    "an Arrow or Feather file": rb"ARROW1\0|FEA1\0",
    "an SQLite database": rb"SQLite format 3\0",
    "a Stata or SPSS file": rb"<stata_dta>|\$FL[23]@",
    "a 7z, RAR or Zstandard archive": rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd",
}
_ZIP_MEMBERS = {
    "xlsx": b"xl/workbook.xml",
    "an OpenDocument file": b"META-INF/manifest.xml",
    "an Office document that is no .xlsx workbook": b"[Content_Types].xml",
    "npz": b".npy",
}
_TEXT_OPENINGS = {
    "matrix_market": rb"\s*%%? ?matrixmarket",
    "konect": rb"\s*%\s*(?:sym|asym|bip)\b[^\n]*" + _REMARKS + rb"[0-9]+[ \t]",
    "a SAT formula or a hypergraph in DIMACS style": rb"\s*+(?:c\b[^\n]*+\s*+)*+p[ \t]+(?:w?cnf|hs|htd)[ \t]+[0-9]",
    "dimacs": rb"\s*+(?:(?:c\b|[%#])[^\n]*+\s*+)*+p[ \t]+[a-z]{2,}(?:[ \t]+[0-9]+){2,}[ \t]*(?:\n|\Z)",
    "pajek": _REMARKS + rb"\*(?:network|vertices)\b",
    "gml": _REMARKS + rb'(?:\w+[ \t]+(?:"[^"]*"|[0-9.]+)' + _REMARKS + rb"){0,9}graph\s*\[",
    "graphml": _XML + rb"<(?:\w+:)?graphml\b",
    "gexf": _XML + rb"<(?:\w+:)?gexf\b",
    "arff": _REMARKS + rb"@relation\s",
    "a web page": rb"\s*<!DOCTYPE html|" + _XML + rb"<(?:html|head|body|table)[\s>]",
    "XML that is neither GraphML nor GEXF": rb"\s*<\?xml",
    "JSON": rb'\s*(?:\{\s*"[^"\n]*"\s*:|\[\s*[\[{])',
    "a Graphviz DOT file": rb'(?:\s|//[^\n]*+|/\*(?s:.*?)\*/)*+(?:strict\s+)?(?:di)?graph\s*(?:\w+|"[^"]*")?\s*\{',
    "a UCINET DL file": rb"\s*dl[\s,]+n[rcm]?\s*=",
    "a GDF file": rb"\s*nodedef>",
    "a LEDA graph": _REMARKS + rb"LEDA\.GRAPH",
    "a Steiner tree problem (STP)": rb"\s*(?:33D32945|SECTION (?:Graph|Comment))",
    "a TSPLIB file": rb"\s*NAME ?:[^\n]*\n(?:[^\n]*\n){0,5}DIMENSION ?:",
    "a graph6 or sparse6 file": rb">>(?:di)?(?:graph|sparse)6<<",
    "a multiline adjacency list": rb"#.*\n# GMT .*\n#.*\n(?:.* 0\n)*+.* [0-9]+\n[^\n{ ]+ \{",
    "a Git LFS pointer, not the data that it points to": rb"version https://git-lfs",
}
_EXTENSIONS = {
    ".graphml": "graphml",
    ".gexf": "gexf",
    ".metis": "metis",
    ".g6": "a graph6 or sparse6 file",
    ".s6": "a graph6 or sparse6 file",
    ".hgr": "an hMETIS hypergraph",
    ".tgf": "a Trivial Graph Format file",
    ".lgl": "an LGL file",
    ".adjlist": "an adjacency list",
    ".rua": "a Harwell-Boeing matrix",
    ".rsa": "a Harwell-Boeing matrix",
}


def _first_match(openings: dict[str, bytes], head: bytes, flags: int = 0) -> str | None:
    return next((name for name, opening in openings.items() if re.match(opening, head, flags)), None)


def _detect(file: File, holds: str) -> str:
    if file.path.suffix == ".npy" and file.path.is_file():
        return "npy"  # Without a look at its content, which is better mapped than read.
    if file.content.startswith(b"PK\x03\x04"):
        return next((name for name, member in _ZIP_MEMBERS.items() if member in file.content), "a zip within a zip")
    name = (
        _first_match(_BINARY_OPENINGS, file.content[:_HEAD])
        or _first_match(_TEXT_OPENINGS, file.text[:_HEAD], re.IGNORECASE)
        or _EXTENSIONS.get(unpacked_path(file.path).suffix.lower())
    )
    if name:
        return name
    if holds == "graph":
        return "networkx" if looks_like_networkx(file) else "metis" if looks_like_metis(file) else "table"
    return "libsvm" if holds == "matrix" and looks_like_libsvm(file) else "table"


def choose_format(file: File, holds: str, readable: list[str]) -> str:
    """`holds` says what the file is for, such as "graph", and `readable` lists the formats that can hold that."""
    name = file.options.format or _detect(file, holds)
    if not re.fullmatch("[a-z_]+", name):
        raise file.error(None, f"this is {name}, which ruwsm does not read; save the {holds} as CSV")
    if name not in readable:
        raise file.error(None, f"a {holds} cannot be read from the {name} format; save it as CSV")
    if file.sheet and name != "xlsx":
        raise file.error(None, "only an .xlsx workbook has a `sheet` to choose, and this is none")
    if name != "table":
        file.notes.append(f"{name} format")
    return name
