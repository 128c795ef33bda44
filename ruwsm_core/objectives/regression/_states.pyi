from ...model.state import State
from .condensed import Condensed

class RegressionState(State):
    def __init__(self, table: Condensed) -> None: ...
