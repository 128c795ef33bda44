"""The columns of runs.csv and summary.csv. Those of format 1 keep their places, and newer ones follow."""

from ..problems.contract import RULE_KEYS, SHARED_KEYS

MEASURED = ["objective", "utility", "cost", "size", "oracle_calls", "seconds"]
_FORMAT_1_WHERE_THEY_APPLY = ["holdout_objective", "holdout_stderr", "upper_bound", "best_gamma", "stopped"]
_NEWER_WHERE_THEY_APPLY = [
    "true_lower_bound",
    "true_upper_bound",
    "total_cost",
    "total_cost_bound",
    "unserved",
    "evaluations",
]
_NEWEST = ["covered", "covered_bound", "mean_distance", "longest_distance", "cv_r2"]
_NEWEST += ["d_value", "d_value_bound", "a_value", "a_value_bound", "variance_removed"]
"""An own problem may have a sweep key of such a name, which then has the column."""
WHERE_THEY_APPLY = _FORMAT_1_WHERE_THEY_APPLY + _NEWER_WHERE_THEY_APPLY + _NEWEST
WHOLE = ("oracle_calls", "stopped", "unserved", "evaluations")
ZERO_IF_MISSING = ("unserved",)

OF_ALL_OR_NONE = (
    "upper_bound",
    "total_cost",
    "total_cost_bound",
    "true_lower_bound",
    "true_upper_bound",
    "covered_bound",
    "d_value_bound",
    "a_value_bound",
)
"""The summary leaves these empty unless every run has them: some seeds' bounds say nothing about the median of all."""
SPREAD = ("objective", "oracle_calls", "holdout_objective", "upper_bound", "total_cost", "total_cost_bound")
"""The summary has these four statistics of each, besides the median."""
STATISTICS = ("min", "max", "mean", "std")

_SPREAD_COLUMNS = [f"{column}_{statistic}" for column in SPREAD for statistic in STATISTICS]
_FORMAT_1_SPREAD = [f"{column}_{statistic}" for column in SPREAD[:3] for statistic in STATISTICS[:2]]
NEWER = [
    *(key for key in SHARED_KEYS if key not in RULE_KEYS),
    *_NEWER_WHERE_THEY_APPLY,
    *(column for column in _SPREAD_COLUMNS if column not in _FORMAT_1_SPREAD),
    *("params", "label", "seeds", "seed"),
    *_NEWEST,
    *RULE_KEYS,
]

RESERVED = {
    *("problem", "dataset", "algorithm", "epsilon", "repeat", "repeats", "gamma"),
    *MEASURED,
    *WHERE_THEY_APPLY,
    *_FORMAT_1_SPREAD,
    *NEWER,
    *("selected", "names", "message", "series"),  # In solutions.jsonl, the manifest and the report.
} - {*SHARED_KEYS, *_NEWEST}
"""What no sweep key may be called."""
