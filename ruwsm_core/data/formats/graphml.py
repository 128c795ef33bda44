"""GraphML. Nested graphs are flattened, and an edge may overrule its graph's `edgedefault`."""

import re
from collections import defaultdict

from ..arcs import Arcs
from ..file import File
from .xml_graph import XmlGraph
from .xml_stream import Element, walk_xml

_IS_UNDIRECTED = {"directed": False, "undirected": True, "true": False, "false": True, "1": False, "0": True}


def read_graphml(file: File, probability: str | None) -> Arcs:
    graph, key_names, defaults = XmlGraph(file), dict[str, str](), dict[str, str]()
    node_values: dict[str, dict[str, str]] = defaultdict(dict)

    def name_of(key: Element) -> str:
        return key.attributes.get("attr.name") or graph.needed(key, "id")

    def take_value(element: Element, name: str) -> None:
        if (owner := element.within("node", "edge", "graph")) and owner.tag == "edge":
            if probability is not None:
                graph.edge_values[name][len(graph.edges)] = "".join(element.text)
        elif owner and owner.tag == "node" and name.lower() in ("label", "name"):
            node_values[name.lower()].setdefault(graph.needed(owner, "id"), "".join(element.text))

    def visit(element: Element) -> None:
        if element.tag == "NodeLabel":  # As yEd writes it.
            take_value(element, "label")
        elif element.tag == "data":
            take_value(element, key_names.get(key := graph.needed(element, "key"), key))
        elif element.within("data"):
            return
        elif element.tag == "key":
            key_names[graph.needed(element, "id")] = name_of(element)
        elif element.tag == "default" and (owner := element.within("key")) and owner.attributes.get("for") != "node":
            defaults[name_of(owner)] = "".join(element.text)
        elif element.tag == "graph":
            graph.add_graph(element)
        elif element.tag == "node":
            graph.add_node(element)
        elif element.tag == "edge":
            default = (element.within("graph") or element).attributes.get("edgedefault", "undirected")
            graph.add_edge(element, element.attributes.get("directed", default), _IS_UNDIRECTED)
        elif element.tag == "hyperedge":
            raise file.error(element.line, "a hyperedge, which is no arc; ruwsm reads plain graphs")

    walk_xml(file, file.text, visit)
    # igraph numbers the nodes n0, n1, … and keeps what they are called in `name`.
    is_numbered = all(re.fullmatch("n[0-9]+", node) for node in graph.nodes)
    return graph.arcs((is_numbered and node_values["name"]) or node_values["label"], probability, defaults)
