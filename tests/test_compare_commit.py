"""The script that compares two versions' answers must notice what matters, and nothing else."""

import pytest
from compare_commit import find_differences

ANSWER = {"selected": ["a", "b"], "oracle_calls": 10**12, "objective": 1.5, "optimal": True, "seconds": 1.0}


def differing_keys(before, after):
    return [difference.key for difference in find_differences({"case": before}, {"case": after})]


@pytest.mark.parametrize(
    "change",
    [
        {"selected": ["a"]},
        {"oracle_calls": 10**12 + 1},
        {"objective": 1.50001},
        {"optimal": False},
        {"objective": None},
    ],
)
def test_another_set_count_value_or_verdict_is_a_difference(change):
    assert differing_keys(ANSWER, ANSWER | change) == list(change)


@pytest.mark.parametrize("change", [{"objective": 1.5 + 1e-15}, {"seconds": 2.0}, {"added": 1}])
def test_rounding_timings_and_added_keys_are_no_difference(change):
    assert differing_keys(ANSWER, ANSWER | change) == []


def test_cells_of_csv_files_are_compared_as_numbers():
    before = {"objective": "3", "oracle_calls": "1000000000000"}
    after = {"objective": "3.0000000000000004", "oracle_calls": "1000000000001"}
    assert differing_keys(before, after) == ["oracle_calls"]


def test_a_lost_key_or_case_is_a_difference():
    assert differing_keys({"upper_bound": None}, {}) == ["upper_bound"]
    assert [difference.case for difference in find_differences({"case": ANSWER}, {})] == ["case"]
