"""What a long run shows of itself: the time, the best so far and the bound."""

import contextlib
import math
import sys
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from .algorithms.watch import Watch
from .instances.instance import Instance

_QUIET_SECONDS = 2


class Status(NamedTuple):
    elapsed: float
    limit: float
    text: str


Show = Callable[[Status], None]


def status_of(instance: Instance, watch: Watch, evaluations: int) -> Status:
    shown = instance.objective.measure.progress(instance, watch.best, watch.profit, watch.bound)
    parts = [f"{evaluations:,} evaluations"] * (evaluations > 0)
    parts += [f"{name} {value:,.7g}" for name, value in shown.items()]
    return Status(watch.elapsed(), watch.limit, ", ".join(parts))


def has_audience() -> bool:
    """Whether standard error is a terminal or a notebook."""
    return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())


@contextlib.contextmanager
def status_bar(title: str, at_once: bool = False) -> Iterator[Show]:
    """On standard error, once the run has lasted a while. With a time limit, the bar fills up to that."""
    bar: Any = None

    def show(status: Status) -> None:
        nonlocal bar
        if bar is None and (at_once or status.elapsed > _QUIET_SECONDS):
            from tqdm import tqdm

            total = status.limit if status.limit < math.inf else None
            layout = "{desc}: |{bar:20}| {n:.0f} of {total:g} s{postfix}" if total else "{desc}: {n:.0f} s{postfix}"
            bar = tqdm(desc=title, total=total, bar_format=layout, leave=False, file=sys.stderr)
        if bar is not None:
            bar.n = min(status.elapsed, bar.total or math.inf)
            bar.set_postfix_str(status.text)

    try:
        yield show
    finally:
        if bar is not None:
            bar.close()
