from ...common.arrays import Floats
from ...common.set_lists import SetLists
from ...model.state import State

class EqualWeightsState(State):
    def __init__(self, covers: SetLists, n_items: int, unit: float) -> None: ...

class ShrinkingState(State):
    def __init__(self, covers: SetLists, n_items: int, unit: float) -> None: ...

class WeightedState(State):
    def __init__(self, covers: SetLists, weights: Floats) -> None: ...

class CountingState(State):
    def __init__(self, covers: SetLists, covered_by: SetLists, unit: float) -> None: ...

class EditableCoverageState(State):
    def __init__(self, covers: SetLists, covered_by: SetLists, weights: Floats, gains: Floats, unit: float) -> None: ...
