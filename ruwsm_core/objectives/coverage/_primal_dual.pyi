from typing import Any

from ...common.arrays import Floats
from ...common.set_lists import SetLists

class PrimalDual:
    value: float
    bound: float
    def __init__(
        self,
        *,
        covers: SetLists,
        weights: Floats,
        offsets: Floats,
        constraints: Any,
        capacities: Floats,
        share_steps: Floats,
        price_steps: Floats,
        shares: Floats,
        prices: Floats,
        coverage: Floats,
    ) -> None: ...
    def get_solution(self) -> tuple[Floats, Floats, Floats]: ...
    def advance(self, steps: int) -> None: ...
