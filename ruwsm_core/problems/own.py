"""A researcher's own problem: a function that returns `(f, costs)`, given the arguments that it names."""

import copy
import inspect
import reprlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ..errors import InputError

SUPPLIED = {"data": "`datasets`", "seed": "the config's `seed`"}
"""The arguments that are neither sweep keys nor options, and where they come from."""


@dataclass(frozen=True)
class OwnProblem:
    function: Callable[..., Any]
    options: dict[str, Any]

    def parameters(self) -> dict[str, bool]:
        """The names that it takes, and whether each is required."""
        try:
            parameters = inspect.signature(self.function).parameters.values()
        except ValueError:
            raise InputError("its parameters cannot be told; wrap it in a Python function") from None
        for parameter in parameters:
            if parameter.kind == parameter.POSITIONAL_ONLY and parameter.default is parameter.empty:
                raise InputError(f"its parameter `{parameter.name}` is positional-only, but arguments go by name")
        named = (p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY))
        return {parameter.name: parameter.default is parameter.empty for parameter in named}

    def arguments(self, offered: Mapping[str, Any]) -> dict[str, Any]:
        return {name: offered[name] for name in self.parameters() if offered.get(name) is not None}

    def build(self, arguments: Mapping[str, Any]) -> tuple[Any, Any]:
        """Each call has its own copy of the options, which the function may change."""
        answer = self.function(**copy.deepcopy(self.options), **arguments)
        if not isinstance(answer, tuple | list) or len(answer) != 2:
            raise InputError(f"a problem's function must return (f, costs), not {reprlib.repr(answer)}")
        return answer[0], answer[1]
