"""A- and D-optimal design. With a prior and no formula, the costs are the paper's, c(e) = p·f({e})."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from pydantic import model_validator

from ..common.resources import Resources
from ..common.schema import Count, Listed, Positive, Text, described
from ..data.options import Needs, Source
from ..objectives.design.terms import NAMED_PRIORS, needs_of, with_defaults
from .contract import Problem, ProblemOptions, SweepKey

if TYPE_CHECKING:
    from ..data.dataset import Dataset
    from ..instances.protocol import Objective


class Options(ProblemOptions):
    keywords: ClassVar[tuple[str, ...]] = NAMED_PRIORS
    by_determinant: ClassVar[bool] = False

    prior: Text | None = described(
        None,
        "PRIOR",
        "The prior covariance: identity, random, none, or a file. [default: identity; none with a formula]",
    )
    sigma: Positive | None = described(
        None, "NUMBER", "The noise's standard deviation. [default: 1/sqrt(columns) for a_optimal, 1 for d_optimal]"
    )
    standardize: bool | None = described(
        None, "", "Scale each column to mean 0 and standard deviation 1. [default: yes for a_optimal's plain columns]"
    )
    formula: Text | None = described(
        None, "MODEL", "The model: linear, interactions, quadratic, or a formula such as 'a + b + a:b', which is code."
    )
    categories: Listed[Text] | None = described(None, "A,B", "Numeric columns to take as categories.")
    replicates: Count | None = described(None, "N", "Each row may be run this often. [default: 1]")
    table: Literal["candidates", "snapshots", "covariance"] | None = described(
        None,
        "KIND",
        "What the table holds: candidates (default), or for sensors snapshots with a row a time and a column a site, "
        "or the sites' covariance.",
    )

    @model_validator(mode="after")
    def _settled(self) -> Options:
        vars(self).update(with_defaults(vars(self), not self.by_determinant))
        return self

    def files(self) -> dict[str, str]:
        return {} if self.prior is None or self.prior in NAMED_PRIORS else {"prior": self.prior}

    def has_profit(self) -> bool:
        return self.prior != "none"

    def is_priced_by_default(self) -> bool:
        return self.has_profit() and not self.formula and self.table in (None, "candidates")


class DeterminantOptions(Options):
    by_determinant: ClassVar[bool] = True


def _with_prior(dataset: Dataset, source: Source, options: Options) -> Dataset:
    from ..data.from_python import as_file, labelled
    from ..objectives.design.model_matrix import build_model_matrix
    from ..objectives.design.prior_file import read_prior

    given = labelled(dataset.content, _needs(options), as_file(dataset.name))
    terms = build_model_matrix(given, options.formula).terms
    return replace(dataset, prior=read_prior(Path(options.prior or ""), source.side_options(), terms))


def _needs(options: Options) -> Needs:
    return needs_of(options.table, options.formula, options.categories)._replace(
        repeats=(options.replicates or 1) > 1 or not options.has_profit()
    )


def _build(dataset: Dataset, options: Options, seed: int, resources: Resources) -> Objective:
    from ..objectives.design.objective import AOptimalDesign, DOptimalDesign

    given: dict[str, Any] = options.model_dump(exclude_none=True)
    given |= {} if dataset.prior is None else {"prior": dataset.prior}
    return (DOptimalDesign if options.by_determinant else AOptimalDesign)(dataset.content, seed=seed, **given)


A_OPTIMAL = Problem(
    summary="the runs of an experiment, or the sensors, that leave the least variance",
    needs=_needs,
    penalties={"p": SweepKey(0.5, Positive, "A row costs p times its utility alone.")},
    build=_build,
    costs=lambda dataset, objective, p: p * objective.singletons(),
    pricing="{p:g} times the variance that a row alone removes",
    with_files=_with_prior,
    options=Options,
    default_gamma="guess",
)
D_OPTIMAL = replace(
    A_OPTIMAL,
    summary="the runs of an experiment, or the sensors, that give the most information",
    pricing="{p:g} times the information that a row alone gives",
    options=DeterminantOptions,
    default_gamma=1.0,
)
