"""What GraphML and GEXF share: nodes and edges that refer to each other by id.

networkx reads both formats, but refuses a graph with directed and undirected edges, and knows no line numbers.
"""

from collections import defaultdict

import numpy as np

from ...common import ceilings
from ..arcs import Arcs, probability_attribute, with_labels, with_probabilities
from ..file import File
from .xml_stream import Element


class XmlGraph:
    def __init__(self, file: File) -> None:
        self.file, self.graphs = file, 0
        self.nodes: dict[str, int] = {}
        self.edges: list[tuple[str, str, bool, int]] = []
        self.edge_values: dict[str, dict[int, str]] = defaultdict(dict)
        """By attribute and edge."""

    def needed(self, element: Element, attribute: str) -> str:
        if not (value := element.attributes.get(attribute, "").strip()):
            raise self.file.error(element.line, f"this <{element.tag}> has no {attribute}")
        return value

    def add_graph(self, element: Element) -> None:
        self.graphs += not element.within("graph")
        if self.graphs > 1:
            raise self.file.error(element.line, "a second graph; keep one")

    def add_node(self, element: Element) -> None:
        self.nodes.setdefault(self.needed(element, "id"), len(self.nodes))
        self._check_size()

    def add_edge(self, element: Element, direction: str, is_undirected: dict[str, bool]) -> None:
        if (undirected := is_undirected.get(direction.lower())) is None:
            raise self.file.error(element.line, f"the direction {direction!r} is none of {', '.join(is_undirected)}")
        self.edges.append((self.needed(element, "source"), self.needed(element, "target"), undirected, element.line))
        self._check_size()

    def _check_size(self) -> None:
        if len(self.nodes) > ceilings.NODES or len(self.edges) > ceilings.ARCS:
            ceilings.check_graph(len(self.nodes), len(self.edges), f" in {self.file.path}")

    def arcs(self, labels: dict[str, str], probability: str | None, defaults: dict[str, str]) -> Arcs:
        """`labels` go by node id, and `defaults` by the name of an edge attribute."""
        ends = np.empty((2, len(self.edges)), np.int64)
        for arc, (source, target, _, line) in enumerate(self.edges):
            try:
                ends[:, arc] = self.nodes[source], self.nodes[target]
            except KeyError as error:
                raise self.file.error(line, f"no node has the id {error}") from None
        undirected = np.array([edge[2] for edge in self.edges], np.bool_)
        arcs = Arcs(list(self.nodes), ends[0], ends[1], lambda arc: self.edges[arc][3], undirected)
        arcs = with_labels(self.file, arcs, {i: labels.get(node, "") for node, i in self.nodes.items()})
        if probability is None:
            return arcs
        name = probability_attribute(self.file, probability, [*self.edge_values, *defaults])
        written = (self.edge_values[name].get(arc, defaults.get(name)) for arc in range(len(self.edges)))
        return with_probabilities(self.file, arcs, written)
