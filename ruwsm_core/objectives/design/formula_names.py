"""Column names inside the Python expressions of a written formula.

formulaic hands the text within braces or a call to Python. There `yield` is a keyword, `temp.C` is an attribute, and
`m²` is folded to `m2`. So each name that Python would not read as written is replaced by an alias first.
"""

import ast
import keyword
import re
import unicodedata
from collections.abc import Sequence

_STRING_LITERAL = r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\""""
_WORD = re.compile(r"(?!\d)\w[\w.]*")


def _is_read_as_written(name: str) -> bool:
    return name.isidentifier() and not keyword.iskeyword(name) and unicodedata.normalize("NFKC", name) == name


class ColumnAliases:
    """Translates between a table's column names and the variables that stand for them in Python expressions."""

    def __init__(self, names: Sequence[str]) -> None:
        prefix = "_column_"
        while any(prefix in name for name in names):
            prefix += "_"
        self.variables = {name: name if _is_read_as_written(name) else f"{prefix}{j}_" for j, name in enumerate(names)}
        """For each column's name, its variable."""
        self._names = {variable: name for name, variable in self.variables.items()}
        self._alias = re.compile(rf"{prefix}\d+_")

        # A name that is one word needs no backticks. The longest goes first, so that `a.b.c` is not taken for `a.b`.
        words = [name for name in names if not _is_read_as_written(name) and _WORD.fullmatch(name)]
        bare_words = [rf"(?<![\w.]){re.escape(word)}(?![\w(])" for word in sorted(words, key=len, reverse=True)]
        self._reference = re.compile("|".join(["`[^`]*`", _STRING_LITERAL, *bare_words]))

    def _replace_reference(self, match: re.Match[str]) -> str:
        text = match[0]
        if text.startswith(("'", '"')):
            return text
        variable = self.variables.get(text.strip("`"))
        return text if variable is None else f" {variable} "

    def substitute(self, formula: str) -> str:
        """Return the formula with the columns in its Python expressions replaced by their variables."""
        from formulaic.parser.algos import tokenize

        pieces = []
        end = 0
        for token in tokenize(formula):
            if token.kind is token.Kind.PYTHON:
                start = formula.index(token.token, token.source_start)
                pieces.append(formula[end:start])
                pieces.append(self._reference.sub(self._replace_reference, token.token).strip())
                end = start + len(token.token)
        return "".join(pieces) + formula[end:]

    def restore(self, text: str) -> str:
        """Put the columns' names back into the name of a term, or into a message."""

        def spell(match: re.Match[str]) -> str:
            name = self._names.get(match[0], match[0])
            return name if name.isidentifier() else f"`{name}`"

        return self._alias.sub(spell, text)

    def column_of(self, node: ast.AST) -> str | None:
        """Return the name of the column that this part of an expression is, if it is one."""
        match node:
            case ast.Name(id=variable):
                return self._names.get(variable)
            case ast.Call(func=ast.Name(id="Q"), args=[ast.Constant(value=str(name))]) if name in self.variables:
                return name
        return None

    def columns_in(self, expression: ast.AST) -> set[str]:
        """Return the names of the columns that an expression uses."""
        return {name for node in ast.walk(expression) if (name := self.column_of(node)) is not None}
