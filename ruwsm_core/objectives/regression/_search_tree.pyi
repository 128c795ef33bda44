from ...common.arrays import Floats, Ints
from .condensed import Condensed
from .root import Groups, Root

TOLERANCE: float

class SearchTree:
    best_profit: float
    others_at_most: float
    def __init__(
        self,
        table: Condensed,
        root: Root,
        groups: Groups,
        costs: Floats,
        included: Ints,
        budget: float,
        max_size: int,
        max_depth: int,
    ) -> None: ...
    @property
    def is_finished(self) -> bool: ...
    def get_best(self) -> Ints | None: ...
    def get_contenders(self) -> list[tuple[list[int], float]]: ...
    def offer(self, selected: Ints, cost: float) -> None: ...
    def explore(self, work: float) -> None: ...
    def give_up(self) -> None: ...
