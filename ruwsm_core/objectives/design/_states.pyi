from ...common.arrays import Floats
from ...model.state import State

class PosteriorState(State):
    def __init__(self, rows: Floats, variance: float, prior: Floats, by_determinant: bool) -> None: ...

class ProjectedRows:
    def __init__(self, rows: Floats, variance: float, prior: Floats) -> None: ...

class EditableDesignState(State):
    def __init__(
        self, rows: Floats, variance: float, prior: Floats, by_determinant: bool, projected: ProjectedRows
    ) -> None: ...
