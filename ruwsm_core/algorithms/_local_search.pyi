from ..common.arrays import Floats, Ints
from ..model.deadline import Deadline
from ..model.slack import Slack
from ..model.state import State

DRAWS_PER_KICK: int

class SearchRound:
    calls: int
    change: float
    tolerance: float
    work_per_edit: float
    f: State
    def __init__(
        self,
        f: State,
        slack: Slack,
        *,
        members: Ints,
        outsiders: Ints,
        promising: Ints,
        waiting: Ints,
        standby: Ints,
        surpluses: Floats,
        reward: float,
        tolerance: float,
        work_per_edit: float,
        work_per_look: float,
        deadline: Deadline,
    ) -> None: ...
    @property
    def work(self) -> float: ...
    def get_side(self, inside: bool) -> tuple[Ints, Floats]: ...
    def get_best_members(self) -> Ints: ...
    def check_all_members(self) -> None: ...
    def kick(self, draws: Floats, n_forced: int, threshold: float, max_work: float) -> int: ...
    def trade(self, members: Ints, outsiders: Ints) -> None: ...

def find_highest_of_each(starts: Ints, members: Ints, keys: Floats, count: int) -> Ints: ...
