from ...common.arrays import Flags, Floats, Ids, Ints
from ...common.set_lists import SetLists
from .reduction import OpenItems, Thresholds

def decide_by_dominance(
    covers: SetLists, items: OpenItems, thresholds: Thresholds, is_undecided: Flags, is_taken: Flags
) -> int: ...
def split_open_items(
    covers: SetLists, items: OpenItems, elements: Ints, new_ids: Ids, out: Ids
) -> tuple[Ints, Floats]: ...
