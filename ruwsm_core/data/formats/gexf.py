"""Gephi's GEXF. Edges are undirected unless the graph or the edge says otherwise, and a mutual one runs both ways."""

from ..arcs import Arcs
from ..file import File
from .xml_graph import XmlGraph
from .xml_stream import Element, walk_xml

_IS_UNDIRECTED = {"directed": False, "undirected": True, "mutual": True}


def read_gexf(file: File, probability: str | None) -> Arcs:
    graph, titles, labels, defaults = XmlGraph(file), dict[str, str](), dict[str, str](), dict[str, str]()

    def edge_attribute(element: Element | None) -> str | None:
        if element and (group := element.within("attributes")) and group.attributes.get("class") == "edge":
            return element.attributes.get("title") or graph.needed(element, "id")
        return None

    def visit(element: Element) -> None:
        attributes = element.attributes
        if element.tag == "node":
            graph.add_node(element)
            labels[graph.needed(element, "id")] = attributes.get("label", "")
        elif element.tag == "edge":
            if probability is not None and "weight" in attributes:
                graph.edge_values["weight"][len(graph.edges)] = attributes["weight"]
                defaults.setdefault("weight", "1")  # Gephi leaves out a weight of 1.
            default = (element.within("graph") or element).attributes.get("defaultedgetype", "undirected")
            graph.add_edge(element, attributes.get("type", default), _IS_UNDIRECTED)
        elif element.tag == "attvalue" and probability is not None and element.within("edge"):
            key = attributes.get("for") or graph.needed(element, "id")
            graph.edge_values[titles.get(key, key)][len(graph.edges)] = attributes.get("value", "")
        elif element.tag == "attribute" and (title := edge_attribute(element)):
            titles[graph.needed(element, "id")] = title
        elif element.tag == "default" and (title := edge_attribute(element.parent)):
            defaults[title] = "".join(element.text)
        elif element.tag == "graph":
            graph.add_graph(element)
            if attributes.get("mode") == "dynamic":
                file.notes.append("the edges of all times taken together")

    walk_xml(file, file.text, visit)
    return graph.arcs(labels, probability, defaults)
