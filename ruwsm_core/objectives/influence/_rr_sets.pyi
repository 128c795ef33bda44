from ...common.arrays import Flags
from ...common.set_lists import SetLists
from .cascade import Cascade

GROUP_BITS: int
GROUP_SIZE: int

class Sampler:
    def __init__(self, cascade: Cascade, seed: int, size: int) -> None: ...
    def draw_groups(self, first_group: int, out: SetLists) -> int: ...

def count_sets_meeting(groups: SetLists, is_chosen: Flags) -> int: ...
