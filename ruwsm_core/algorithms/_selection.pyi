from ..common.arrays import Floats, Ints
from ..model.slack import Slack
from ..model.state import State

class Selection:
    size: int
    calls: int
    f: State
    slack: Slack
    def __init__(self, f: State, slack: Slack, costs: Floats) -> None: ...
    @property
    def picks(self) -> Ints: ...
    @property
    def gains(self) -> Floats: ...
