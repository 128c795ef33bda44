"""YAML as people mean it: `1e-3` is a number, `007` and `no` are text, a repeated key is an error, lines are kept."""

import contextlib
import re
import reprlib
from pathlib import Path
from typing import Any, ClassVar

import yaml

from ..data.text import as_text, read_bytes
from ..errors import InputError

Place = tuple[Any, ...]
"""Keys and list positions, from the top of a document down."""

_TAG = "tag:yaml.org,2002:"
_SCALARS = {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?(?:0|[1-9][0-9_]*)",
    "float": r"[-+]?(?:(?:[0-9]+\.[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+)",
    "merge": r"<<",
}


class _Loader(yaml.SafeLoader):
    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {  # type: ignore[misc]
        None: [(_TAG + name, re.compile(rf"(?:{pattern})\Z")) for name, pattern in _SCALARS.items()]
    }

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node, lines = super().compose_mapping_node(anchor), dict[str, int]()
        for key, _ in node.value:
            if key.tag == _TAG + "merge" and key.value != "<<":
                raise yaml.MarkedYAMLError(problem="only << can be read as !!merge", problem_mark=key.start_mark)
            if isinstance(key, yaml.ScalarNode) and key.value != "<<":
                if key.value in lines:
                    problem = f"the key {key.value!r} is already on line {lines[key.value]}"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                lines[key.value] = key.start_mark.line + 1
        return node

    def construct_object(self, node: yaml.Node, deep: bool = False) -> Any:
        tag = node.tag.replace(_TAG, "!!")
        if node.tag not in self.yaml_constructors:
            problem = f"the tag {tag} has no meaning here; remove it, or put the whole value in quotes"
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=node.start_mark)
        # PyYAML meets a value that does not fit its tag with whatever error comes, and makes null of anything.
        with contextlib.suppress(ValueError, LookupError, AttributeError, TypeError, OverflowError):
            if tag != "!!null" or re.fullmatch(_SCALARS["null"], node.value):
                return super().construct_object(node, deep)
        shown = reprlib.repr(node.value) if isinstance(node, yaml.ScalarNode) else "this"
        raise yaml.MarkedYAMLError(problem=f"{shown} cannot be read as {tag}", problem_mark=node.start_mark)


class Document:
    def __init__(self, text: str, origin: str) -> None:
        try:
            loader = _Loader(text)
            self._root = loader.get_single_node()
            self.content = None if self._root is None else loader.construct_document(self._root)
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            mark = error.context_mark
            context = f" ({error.context} from line {mark.line + 1})" if mark and mark.line + 1 != line else ""
            problem = "a tab; indent with spaces" if "'\\t'" in str(error.problem) else error.problem
            raise InputError(f"{origin}, line {line}: {problem}{context}") from None
        except (yaml.YAMLError, ValueError, RecursionError) as error:
            raise InputError(f"{origin}: not valid YAML: {str(error).splitlines()[0]}") from None

    @classmethod
    def read(cls, path: Path) -> "Document":
        text = as_text(read_bytes(path), path, [], advice="save it as UTF-8").decode()
        return cls(re.sub(r"(?m)^```\w*$", "", text), str(path))

    def line(self, place: Place) -> int | None:
        """The line of `place`, or of the nearest thing around it that the document has."""
        node, line = self._root, None
        for step in place:
            if isinstance(node, yaml.MappingNode):
                # Merged keys come first, and the last of a name wins.
                if not (pairs := [pair for pair in node.value if pair[0].value == str(step)]):
                    continue
                line, node = pairs[-1][0].start_mark.line + 1, pairs[-1][1]
            elif isinstance(node, yaml.SequenceNode) and isinstance(step, int) and step < len(node.value):
                node = node.value[step]
                line = node.start_mark.line + 1
        return line
