"""What the comments of an edge list say about it."""

import re

_UNDIRECTED = re.compile(
    r"(?im)^[#%\s]*(?:\w+: *)?undirected\b(?! *[:=])|(?<!not )(?<!not an )undirected (?:graph|network)"
    r"|^%\s*sym\b|undirected *[:=] *(?:true|yes|1)|\bdirected *[:=] *(?:false|no|0)"
)
_DIRECTED = re.compile(r"(?im)^[#%\s]*directed (?:graph|network)")


def says_undirected(comments: list[str]) -> bool:
    remarks = "\n".join(comments[:50])
    return bool(_UNDIRECTED.search(remarks)) and not _DIRECTED.search(remarks)


def stated_counts(comments: list[str]) -> list[int]:
    """SNAP's `# Nodes: n Edges: m`."""
    counts = re.search(r"(?i)nodes:\s*([0-9]{1,18})[\s,;]+edges:\s*([0-9]{1,18})", "\n".join(comments[:50]))
    return [int(counts[1]), int(counts[2])] if counts else []
