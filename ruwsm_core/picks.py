"""What each element of a set adds, and what its loss would mean."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from .algorithms.best_first import best_first
from .algorithms.watch import Watch
from .common.arrays import Floats, Ints
from .kernels.compiled import kernel
from .objectives.instance import Instance
from .objectives.limits import Limits
from .objectives.protocol import State, add, gain, remove, run_on

if TYPE_CHECKING:
    import pandas as pd


@kernel
def _gains_and_losses(f: State, order: Ints) -> tuple[Floats, Floats]:
    gains, losses = np.empty(len(order)), np.empty(len(order))
    for i in range(len(order)):
        gains[i] = gain(f, order[i])
        add(f, order[i])
    for i in range(len(order)):
        remove(f, order[i])
        losses[i] = gain(f, order[i])
        add(f, order[i])
    return gains, losses


def _in_order(instance: Instance, selected: Ints) -> Ints:
    """The included elements, and then each time the one that adds the most profit."""
    include, others = instance.limits.include, np.setdiff1d(np.arange(instance.objective.n), selected)
    within = replace(instance.in_units_of_f(), limits=Limits(include=include, exclude=others))
    picks, _, _ = best_first(within, Watch(), "index", 1.0, 0.0, lazy=instance.objective.submodular)
    return np.concatenate((include, picks, np.setdiff1d(within.candidates, picks)))


def pick_table(instance: Instance, selected: Sequence[int]) -> "pd.DataFrame":
    """Indexed by element. `gain` is utility; `loss_if_dropped` is the profit lost if that pick alone is left out."""
    import pandas as pd

    objective, order = instance.objective, _in_order(instance, np.array(selected, np.int64))
    gains, losses = instance.unit_value * np.array(run_on(_gains_and_losses, objective.start_editable(), order))
    costs = instance.costs[order]
    columns = {
        "order": np.arange(1, len(order) + 1),
        "label": [objective.labels[e] for e in order.tolist()],
        "cost": costs,
        "gain": gains,
        "running_profit": np.cumsum(gains - costs),
        "loss_if_dropped": losses - costs,
    }
    return pd.DataFrame(columns, index=order)
