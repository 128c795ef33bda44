"""All of the paper's experiments, in one folder."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ..algorithms.gamma_guess import GUESSES
from ..common.locations import shipped
from ..errors import InputError, unknown
from ..problems.registry import PROBLEMS
from ..report.claims import write_claims
from ..report.paper_layout import DESIGN_VARIANTS, PROFIT, ROI_ONCE
from ..report.present import present
from ..result_folder import check_folder, locked, write_manifest
from .config import Config
from .config_file import load_config
from .entries import AlgorithmEntry
from .runner import RunOptions, Tally, check_folders, run_experiments


def _option_name(override: str) -> str | None:
    key = override.partition("=")[0]
    return key.removeprefix("options.") if key.startswith("options.") else None


def _load(name: str, problem: str, overrides: Sequence[str]) -> Config:
    """An option that is set applies to the problems that have it."""
    applying = [text for text in overrides if _option_name(text) in (None, *PROBLEMS[problem].options.model_fields)]
    return load_config(str(shipped("configs") / f"{name}.yaml"), applying)


def _with(config: Config, *extras: AlgorithmEntry) -> Config:
    """`--set` may have listed one of them already."""
    taken = {entry.label or entry.name for entry in config.algorithms}
    added = [extra for extra in extras if (extra.label or extra.name) not in taken]
    return replace(config, algorithms=config.algorithms + added)


def paper_configs(overrides: Sequence[str]) -> list[Config]:
    known = [name for problem in PROBLEMS.values() for name in problem.options.model_fields]
    for text in overrides:
        if _option_name(text) not in (None, *known):
            raise InputError(f"--set {text}: {unknown('option', _option_name(text), known)}")
    configs = [*(_load(name, "profit", overrides) for name in PROFIT), _load("vertex_cover", "vertex_cover", overrides)]
    # The paper's call counts may be those of an eager ROI, so both are measured.
    configs = [_with(config, AlgorithmEntry(name="roi_eager")) for config in configs]
    # Nor does it say whether γ-Guess wraps its ROI.
    once = AlgorithmEntry(name="roi", gamma=[GUESSES[-1]], label=ROI_ONCE)
    rescan = AlgorithmEntry(name="up_rescan", epsilon=[0.1, 0.2, 0.5])
    for name, (prior, ties) in DESIGN_VARIANTS.items():
        config = _load("a_optimal", "a_optimal", [*overrides, f"options.prior={prior}", f"ties={ties}"])
        configs.append(replace(_with(config, once, rescan), name=name))
    return configs


def reproduce(folder: Path, overrides: Sequence[str], options: RunOptions) -> Iterator[Tally]:
    check_folder(folder, "reproduce")
    configs = paper_configs(overrides)
    experiments = {folder / config.name: config for config in configs}
    check_folders(experiments, options)
    with locked(folder), contextlib.ExitStack() as stack:
        painters = None
        finished = []
        for tally in run_experiments(experiments, replace(options, plots=False)):
            yield tally
            finished.append(tally.folder.name)
            # The short runs of the later experiments are mostly Python, so they leave a core free for drawing.
            if len(finished) == 1 and tally.computed and options.plots:
                from ..report.painters import Painters

                painters = stack.enter_context(Painters(folder, options.jobs))
            if painters:
                painters.draw_early(finished)
        write_manifest(folder, "reproduce", experiments=finished, overrides=list(overrides))
        write_claims(folder)
        present(folder, options.plots, options.jobs, painters)
