"""GML, parsed by networkx. A graph is undirected unless it says `directed 1`."""

import re

import numpy as np

from ...common import ceilings
from ..arcs import Arcs, probability_attribute, with_labels, with_probabilities
from ..file import File

# networkx refuses an edge that is listed twice, as some well-known files have it, unless the graph allows that.
_OPENING = re.compile(r'(?m)^((?:[^"#\n]|"[^"\n]*")*?\bgraph\s*\[)')
# It also takes a number for a whole one unless it has a point, and igraph writes 1e-05.
_BARE_EXPONENT = re.compile(r'("[^"]*"|#.*)|(?<![\w.])([0-9]+)(?=[eE][-+]?[0-9])')


def read_gml(file: File, probability: str | None) -> Arcs:
    networkx = file.library("networkx")
    counts = (sum(1 for _ in re.finditer(rb"\b%s\s*\[" % key, file.text)) for key in (b"node", b"edge"))
    ceilings.check_graph(next(counts), next(counts), f" in {file.path}")
    text = _BARE_EXPONENT.sub(lambda match: match[1] or f"{match[2]}.0", file.text.decode())
    try:
        graph = networkx.parse_gml(_OPENING.sub(r"\1 multigraph 1 ", text, count=1), label=None)
    except RecursionError:
        raise file.error(None, "its lists are nested too deeply") from None
    except (networkx.NetworkXError, AttributeError, TypeError, ValueError, IndexError) as error:
        place = re.fullmatch(r"(?s)(.*) at \(([0-9]+), [0-9]+\)", str(error))
        line, cause = (int(place[2]), place[1]) if place else (None, str(error))
        raise file.error(line, f"not valid GML: {cause[:200]}") from None
    index, edges = {node: i for i, node in enumerate(graph)}, list(graph.edges(data=True))
    sources, targets = np.array([(index[u], index[v]) for u, v, _ in edges], np.int64).reshape(-1, 2).T
    arcs = Arcs(list(map(str, graph)), sources, targets, lambda arc: None, undirected=not graph.is_directed())
    labels = {index[node]: str(data.get("label", data.get("name", ""))) for node, data in graph.nodes(data=True)}
    arcs = with_labels(file, arcs, labels)
    if probability is None:
        return arcs
    name = probability_attribute(file, probability, {key for *_, data in edges for key in data})
    return with_probabilities(file, arcs, (data.get(name) for *_, data in edges))
