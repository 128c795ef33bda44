"""The flags of `solve` in their groups, and its help."""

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
_EXAMPLES = {
    "vertex_cover": "tiny-hubs --q 3",
    "profit": "examples/follows.csv --reverse --probability 0.25 --price 0 --max-size 3",
    "a_optimal": "examples/assays.csv --names assay --cost-column cost --unit-value 500 --max-size 4",
    "d_optimal": "examples/reactions.csv --cost-column cost --formula interactions --budget 700",
    "facility_location": "examples/towns.csv --weight-column population --max-size 4",
    "regression": "examples/rents.csv --target rent --max-size 3 --folds 5",
}
_ON_GRAPHS, _ON_PLACES = ("vertex_cover", "profit"), ("facility_location",)
_ONLY_FOR = {
    **dict.fromkeys(("undirected", "reverse"), _ON_GRAPHS),
    **dict.fromkeys(("weights", "weight_column"), _ON_GRAPHS + _ON_PLACES),
    **dict.fromkeys(("drop", "keep", "names", "missing"), tuple(PROBLEMS.keys() - _ON_GRAPHS)),
    **dict.fromkeys(("blanks", "assignments", "map_path"), _ON_PLACES),
    "gap": ("profit",),
}
"""Flags that no problem declares, but that only these have a use for."""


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
                "--effort",
                "N",
                "How often refine drops some picks and searches again; 0 searches once. "
                "[default: a few seconds' worth]",
            ),
            _flag(
                "--time-limit",
                "SECONDS",
                "Give the best so far after searching this long. [default: 60 for exact, 600 with --gap]",
            ),
            _flag(
                "--gap",
                "PERCENT",
                "Enlarge the sample until the answer is certified to be this close to the true optimum.",
                type=click.FloatRange(0, 100, min_open=True),
            ),
            _flag("--epsilon", "NUMBER", "For up and its like: more is faster and coarser. [default: 0.1]"),
            _flag(
                "--gamma",
                "G",
                "The submodularity ratio, in (0, 1], or guess to try nine values. "
                "[default: 1 where the utility has diminishing returns, else guess]",
            ),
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
                "Write a row for each customer, with its site and distance.",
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
    """Its help shows the shared flags, or those of the problem that is named."""

    def __init__(self, name: str, params: list[click.Parameter], **others: Any) -> None:
        """Several problems may describe one flag."""
        super().__init__(name, params=list({flag.name: flag for flag in params}.values()), **others)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # --help is answered before the arguments are parsed.
        ctx.meta["help about"] = next((word for word in args if word in PROBLEMS), None)
        return super().parse_args(ctx, args)

    def format_help(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        if problem := ctx.meta.get("help about"):
            formatter.write_usage(ctx.command_path, f"{problem} DATA [OPTIONS]")
            formatter.write_paragraph()
            with formatter.indentation():
                formatter.write_text(
                    f"Choose {PROBLEMS[problem].summary}. `ruwsm solve --help` has the flags that all problems share."
                )
            further = [flag for flag in self.params if problem in _ONLY_FOR.get(flag.name or "", ())]
            sections = {f"For {problem}": [*GROUPS[f"For {problem}"], *further]}
        else:
            self.format_usage(ctx, formatter)
            self.format_help_text(ctx, formatter)
            with formatter.section("Problems, and what each chooses"):
                formatter.write_dl([(name, own.summary) for name, own in PROBLEMS.items()])
            sections = {
                title: [flag for flag in flags if flag.name not in _ONLY_FOR]
                for title, flags in GROUPS.items()
                if title.removeprefix("For ") not in PROBLEMS
            }
        for title, flags in sections.items():
            with formatter.section(title):
                formatter.write_dl(list(filter(None, (flag.get_help_record(ctx) for flag in flags))))
        shown = problem or "vertex_cover"
        with formatter.section("Example"):
            formatter.write(f"  ruwsm solve {shown} {_EXAMPLES[shown]}\n")
