"""XML read as a stream, with the line of each element."""

from collections.abc import Callable
from xml.parsers import expat

from ..file import File

_DEEPEST = 100


class Element:
    __slots__ = ("attributes", "line", "parent", "tag", "text")

    def __init__(self, tag: str, attributes: dict[str, str], line: int, parent: "Element | None") -> None:
        self.tag, self.attributes, self.line, self.parent, self.text = tag, attributes, line, parent, list[str]()

    def within(self, *tags: str) -> "Element | None":
        """The nearest enclosing element with one of these tags."""
        element = self.parent
        while element and element.tag not in tags:
            element = element.parent
        return element


def walk_xml(file: File, xml: bytes, visit: Callable[[Element], None], encoding: str | None = "utf-8") -> None:
    """Visits each element at its end, so after those within it. Entities and deep nesting are refused."""
    parser, path = expat.ParserCreate(encoding), list[Element]()

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(path) == _DEEPEST:
            raise file.error(parser.CurrentLineNumber, f"the XML is nested more than {_DEEPEST} deep")
        path.append(Element(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber, path[-1] if path else None))

    def refuse_entity(*declaration: object) -> None:
        raise file.error(parser.CurrentLineNumber, "the XML declares an entity, which could expand without bound")

    parser.StartElementHandler, parser.EntityDeclHandler = start, refuse_entity
    parser.EndElementHandler = lambda tag: visit(path.pop())
    parser.CharacterDataHandler = lambda text: (
        None if text.isspace() and not path[-1].text else path[-1].text.append(text)
    )
    try:
        parser.Parse(xml, True)
    except expat.ExpatError as error:
        raise file.error(error.lineno, f"not valid XML: {expat.ErrorString(error.code)}") from None
