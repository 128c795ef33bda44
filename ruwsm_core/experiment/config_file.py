"""Finds a config file, applies `--set`, and says where a fault is."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..common.locations import shipped
from ..errors import InputError, nearest
from .config import Config, resolve_config
from .placed import PlacedError
from .yaml_document import Document, Place


def find_config(reference: str) -> Path:
    """A path, or the name of a shipped config."""
    ours = {path.stem: path for path in sorted(shipped("configs").glob("*.yaml"))}
    if Path(reference).exists() and not Path(reference).is_dir():
        return Path(reference)
    if reference in ours:
        return ours[reference]
    hint = nearest(Path(reference).name, [*ours, *(path.name for path in Path(reference).parent.glob("*.y*ml"))])
    raise InputError(f"{reference}: no such config file{hint or '.'} Shipped: {', '.join(ours)}")


def _with_value(container: Any, steps: list[str], value: Any) -> Any:
    """A changed copy, because YAML aliases share their objects."""
    if not steps:
        return value
    step, rest = steps[0], steps[1:]
    if isinstance(container, list) and not step.isdecimal():
        return [_with_value(entry, steps, value) for entry in container]
    if step.isdecimal():
        entries = list(container) if isinstance(container, list) else [container]
        if int(step) >= len(entries):
            raise IndexError(f"there is no entry {step}; they run from 0 to {len(entries) - 1}")
        entries[int(step)] = _with_value(entries[int(step)], rest, value)
        return entries
    mapping = container if isinstance(container, dict) else {"name": container} if isinstance(container, str) else {}
    return {**mapping, step: _with_value(mapping.get(step), rest, value)}


def _apply(content: Any, override: str) -> Any:
    key, equals, text = override.partition("=")
    if not equals or not key:
        raise InputError(f"--set {override}: expected KEY=VALUE, such as seed=1 or options.samples=1e6")
    try:
        return _with_value(content, key.split("."), Document(text, f"--set {override}").content)
    except IndexError as error:
        raise InputError(f"--set {override}: {error}") from None


def _was_set(place: Place, override: str) -> bool:
    steps = override.partition("=")[0].split(".")
    positions = any(step.isdecimal() for step in steps)
    return [str(step) for step in place if positions or not isinstance(step, int)][: len(steps)] == steps


def load_config(reference: str, overrides: Sequence[str] = ()) -> Config:
    path = find_config(reference)
    document = Document.read(path)
    if not isinstance(document.content, dict):
        raise InputError(
            f"{path}: a config holds keys such as `problem`, `datasets` and `algorithms`, but this has none"
        )
    # Keys that start with x- hold anchors.
    content = {key: value for key, value in document.content.items() if not str(key).startswith("x-")}
    for override in overrides:
        content = _apply(content, override)
    try:
        return resolve_config(content, path.stem, path.parent)
    except PlacedError as error:
        line = document.line(error.place)
        origins = [f"{path} with --set {override}" for override in overrides if _was_set(error.place, override)]
        origin = origins[-1] if origins else f"{path}, line {line}" if line else str(path)
        keys = ".".join(str(step) for step in error.place if not isinstance(step, int))
        raise InputError(f"{origin}: {keys}: {error}" if keys else f"{origin}: {error}") from None
