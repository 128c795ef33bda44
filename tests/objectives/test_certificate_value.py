"""The certificate that a result carries, and its words."""

import doctest
import math
import pickle

import pytest

import ruwsm_core as ruwsm
from ruwsm_core import api
from ruwsm_core.instances.certificate import Certificate, quality_in_words
from support import ruwsm as command
from support import solve


@pytest.mark.parametrize(
    ("value", "bound", "more_is_better", "words"),
    [
        (90, None, True, "no bound is proven"),
        (2, 3, True, "at most 33.34 % below it (upper bound 3)"),
        (4, 3, False, "at most 33.34 % above it (lower bound 3)"),
        (-1, 1 / 3, True, "at most 1.34 below it (upper bound 0.333334)"),
        (20, 2 / 3, False, "at most 19.4 above it (lower bound 0.666666)"),
        (5, 0, False, "at most 5 above it (lower bound 0)"),
        (3e8 - 0.5, 3e8 - 0.25, True, "at most 0.25 below it (upper bound 300,000,000)"),
    ],
)
def test_the_words_round_to_the_safe_side(value, bound, more_is_better, words):
    assert quality_in_words(Certificate("m", value, bound, False, more_is_better), "it") == words


def test_only_a_proof_makes_a_result_optimal():
    proven, unproven = (ruwsm.maximize(len, [0.5, 2], name) for name in ("exact", "greedy"))
    assert proven.selected == unproven.selected and proven.optimal is True and unproven.optimal is False
    assert (proven.certificate.is_proof, proven.certificate.gap) == (True, 0)
    assert (unproven.certificate.is_proof, unproven.certificate.gap) == (False, math.inf)
    assert pickle.loads(pickle.dumps(proven)).optimal


def test_the_best_set_of_a_sample_is_not_called_optimal():
    result = ruwsm.maximize(ruwsm.Influence([[0, 1, 1], [0, 0, 1], [0, 0, 0]], samples=500), 0.9, "exact")
    certificate, details = result.certificate, result.details
    assert result.upper_bound == pytest.approx(result.objective, 1e-9) and not result.optimal
    assert certificate.gap == details["true_upper_bound"] - details["true_lower_bound"] > 0
    assert certificate.confidence == 0.95 and not certificate.is_proof
    arguments = ["profit", "tiny-hubs", "--algorithm", "exact"]
    assert "optimal on the sample" in command("solve", *arguments).stdout and solve(*arguments)["optimal"] is False


def test_the_example_in_the_docstring_runs():
    outcome = doctest.testmod(api)
    assert outcome.attempted and not outcome.failed
