"""What a design asks of a table, and what reports show of a classical one in place of the profit."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

from ...data.options import Needs
from ...errors import InputError, unknown
from ...instances.terms import Terms

TABLES = ("candidates", "snapshots", "covariance")
NAMED_FORMULAS = ("linear", "interactions", "quadratic")
NAMED_PRIORS = ("identity", "random", "none")


def with_defaults(options: dict[str, Any], standardizes: bool) -> dict[str, Any]:
    """Checks that the options agree, and settles `prior` and `standardize`. None stands for what was not given."""
    table, formula, replicates = options["table"] or TABLES[0], options["formula"], options["replicates"]
    if table not in TABLES:
        raise InputError(unknown("table", table, TABLES))
    if formula is not None and not (isinstance(formula, str) and formula.strip()):
        raise InputError(f"formula must be linear, interactions, quadratic or a formula as text, not {formula!r}")
    if replicates is not None and (
        isinstance(replicates, bool) or not isinstance(replicates, Integral) or replicates < 1
    ):
        raise InputError(f"replicates must be a whole number, 1 or more, not {replicates!r}")
    if options["categories"] is not None and formula is None:
        raise InputError("`categories` needs a `formula` (--formula linear), which says what terms they bring")
    if table != "candidates":
        if given := [key for key in ("formula", "prior") if options[key] is not None] + ["standardize"] * bool(
            options["standardize"]
        ):
            raise InputError(f"`{given[0]}` is for candidate runs, but `table` says {table}, which sets the prior")
        return options
    prior = options["prior"] if options["prior"] is not None else "none" if formula else "identity"
    is_classical = isinstance(prior, str) and prior == "none"
    if is_classical and options["sigma"] is not None:
        raise InputError("`sigma` plays no part in a design without a prior; leave it out, or give a `prior`")
    if formula and options["standardize"]:
        raise InputError("`standardize` would turn a formula's intercept into zeros; use scale(x) in the formula")
    by_default = standardizes and not formula and not is_classical
    return options | {
        "prior": prior,
        "standardize": by_default if options["standardize"] is None else options["standardize"],
    }


def needs_of(table: str | None, formula: str | None, categories: Sequence[str] | None) -> Needs:
    is_field = table not in (None, "candidates")
    needs = Needs("matrix", categories=tuple(categories or ()) if formula else None, sites_are_columns=is_field)
    return needs._replace(formula=formula) if formula and formula not in NAMED_FORMULAS else needs


D_VALUE = Terms(
    column="d_value",
    bound_column="d_value_bound",
    more_is_better=True,
    noun="D-value",
    short="D-value",
    caption="D-value",
    axis="D-value, det(XᵀX)^(1/p)",
    explanation="The D-value is det(XᵀX)^(1/p) for the runs' model matrix X of p terms; more is better.",
)
A_VALUE = Terms(
    column="a_value",
    bound_column="a_value_bound",
    more_is_better=False,
    noun="A-value",
    short="A-value",
    caption="A-value",
    axis="A-value, trace of the inverse of XᵀX",
    explanation="The A-value is the sum of the coefficients' variances, for noise of variance 1; lower is better.",
)
