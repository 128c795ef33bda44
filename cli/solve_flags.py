"""The flags of `solve` in their groups, and its help."""

import itertools
from pathlib import Path
from typing import Any

import click

from ruwsm_core.data.options import Source
from ruwsm_core.problems.contract import SHARED_KEYS
from ruwsm_core.problems.registry import PROBLEMS

from .problem_flags import field_flags, problem_flags, sweep_flags

_ALGORITHMS = (
    "refine (default) searches, and exact proves the optimum. The paper's are up, roi, roi_eager, threshold_roi and "
    "udg. Others: up_rescan, greedy, cost_scaled_greedy, distorted_greedy, stochastic_distorted_greedy, or "
    "module:function."
)
_OUTPUT = click.Path(dir_okay=False, writable=True, path_type=Path)
_EXAMPLES = [
    "ruwsm solve a_optimal housing --p 0.5",
    "ruwsm solve profit follows.csv --reverse --costs prices.csv --unpriced exclude --unit-value 40 --budget 5000",
    "ruwsm solve profit gnutella08 --price 0 --max-size 50 --gap 3",
    "ruwsm solve facility_location towns.csv --weight-column population --max-size 4 --map map.png",
    "ruwsm solve d_optimal reactions.csv --cost-column cost --formula quadratic --budget 900 --replicates 2",
    "ruwsm solve a_optimal assays.csv --names assay --cost-column cost --unit-value 500 --csv picks.csv",
]


def _flag(name: str, metavar: str, text: str, **others: object) -> click.Option:
    return click.Option([name], metavar=metavar, help=text, **others)  # type: ignore[arg-type]


def _groups() -> dict[str, list[click.Option]]:
    declared = {flag.name: flag for flag in sweep_flags(SHARED_KEYS) + field_flags(Source)}

    def take(*names: str) -> list[click.Option]:
        return [declared.pop(name) for name in names]

    return {
        "Costs and values": take("costs", "cost_column", "unpriced", "price", "weights", "weight_column", "unit_value"),
        "Limits (a list is A,B or @FILE)": take("budget", "max_size", "include", "exclude"),
        "Rules on groups": take("groups", "at_most", "at_least", "rivals"),
        **{f"For {name}": problem_flags(problem) for name, problem in PROBLEMS.items()},
        "Other plans": [
            _flag("--compare", "A,B", "Score this plan too, and say what to add and to drop.", multiple=True),
            _flag("--alternatives", "K", "List the K next best sets.", type=click.IntRange(0), default=0),
        ],
        "The search": [
            _flag("--algorithm", "NAME", _ALGORITHMS, default="refine"),
            _flag(
                "--effort", "N", "How many kicks refine makes; 0 is plain local search. [default: a few seconds' worth]"
            ),
            _flag(
                "--time-limit",
                "SECONDS",
                "Give the best so far after searching this long. [default: 60 for exact, 600 with --gap]",
            ),
            _flag(
                "--gap",
                "PERCENT",
                "For profit: enlarge the sample until the true gap is certified to be at most this.",
                type=click.FloatRange(0, 100, min_open=True),
            ),
            _flag("--epsilon", "NUMBER", "The accuracy of those algorithms that take one, such as up. [default: 0.1]"),
            _flag("--gamma", "G", "The submodularity ratio, or guess. [default: 1 where f is submodular, else guess]"),
            _flag("--ties", "RULE", "Who wins among equals: index (the first, the default) or cheapest."),
            _flag("--seed", "N", "Seeds the sample, the random prior and the algorithm. [default: 0]"),
            _flag("--jobs", "N", "Threads. [default: all cores]", type=click.IntRange(1, 1024)),
        ],
        "Reading the data": [
            *declared.values(),
            click.Option(
                ["--stand-in"], is_flag=True, help="Replace a dataset that needs a download by synthetic data."
            ),
        ],
        "Output": [
            _flag("--report", "FILE", "Write the answer as one HTML page, to hand on.", type=_OUTPUT),
            _flag(
                "--csv",
                "FILE",
                "Write a row for each pick: its cost, what it adds, and what dropping it would lose.",
                type=_OUTPUT,
            ),
            _flag(
                "--assignments",
                "FILE",
                "For facility_location: write a row for each customer, with its site and distance.",
                type=_OUTPUT,
            ),
            click.Option(
                ["--map", "map_path"],
                metavar="FILE",
                type=_OUTPUT,
                help="For points in two dimensions: draw the customers and their sites, as .png, .pdf or .svg.",
            ),
            click.Option(["--json", "as_json"], is_flag=True, help="Print one JSON object."),
        ],
    }


GROUPS = _groups()


class GroupedCommand(click.Command):
    def __init__(self, name: str, params: list[click.Parameter], **others: Any) -> None:
        """Several problems may describe one flag."""
        super().__init__(name, params=list({flag.name: flag for flag in params}.values()), **others)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Problems, and what each chooses"):
            formatter.write_dl([(name, problem.summary) for name, problem in PROBLEMS.items()])
        for _, alike in itertools.groupby(GROUPS.items(), lambda group: [flag.name for flag in group[1]]):
            titles, (flags, *_) = zip(*alike, strict=True)
            with formatter.section(" and ".join(titles).replace("and For", "and")):
                formatter.write_dl(list(filter(None, (flag.get_help_record(ctx) for flag in flags))))

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Examples"):
            formatter.write("".join(f"  {example}\n" for example in _EXAMPLES))
