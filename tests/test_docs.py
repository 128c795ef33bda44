"""The manual's examples, run as written."""

import doctest
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

from ruwsm_core.experiment import reproduction
from ruwsm_core.problems.registry import PROBLEMS
from support import ROOT, runs, ruwsm, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PAPER = r"""
\documentclass{article}
\usepackage{booktabs, graphicx}
\begin{document}
\includegraphics[width=0.7\linewidth]{results/study/figures/articles_fee_objective.pdf}

\input{results/study/summary}
\end{document}
"""


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


def as_shown(page):
    """Each command prints what follows it, where … stands for any text, and a terminal may wrap the lines."""
    shutil.copytree(ROOT / "examples", ".", dirs_exist_ok=True)
    assert blocks(page, "console")
    for block in blocks(page, "console"):
        command, _, shown = block.replace("\\\n", "").rpartition("$ ruwsm ")[2].partition("\n")
        parts = [re.escape("".join(f" {word}" for word in part.split())) for part in shown.split("…")]
        printed = "".join(f" {word}" for word in ruwsm(*shlex.split(command)).stdout.split())
        assert re.fullmatch("(?: .*)?".join(parts), printed), printed


def run_python_examples(page):
    outcome = doctest.testfile(str(ROOT / page), module_relative=False, encoding="utf-8")
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize("page", ["docs/python.md", "docs/representatives.md", "docs/features.md"])
def test_python_examples(page):
    run_python_examples(page)


@pytest.mark.parametrize("page", ["README.md", "docs/representatives.md", "docs/designs.md", "docs/features.md"])
def test_commands_print_what_is_shown(page):
    as_shown(page)


def test_the_campaign():
    as_shown("docs/campaign.md")
    assert pd.read_csv("picks.csv").cost.sum() <= 5000
    ruwsm("run", "campaign.yaml", "--no-plots", "--set", "options.samples=5000", "--set", "sweeps.budget=[2000, 9000]")
    assert runs("results/campaign").objective.is_monotonic_increasing


def test_the_places_with_their_map_and_page():
    as_shown("docs/places.md")
    assert len(pd.read_csv("served.csv")) == 20 and Path("map.png").read_bytes().startswith(b"\x89PNG")
    page = Path("depots.html").read_text(encoding="utf-8")
    text = " ".join(re.sub(r"(?s)<style.*?</style>|<.*?>", " ", page).split())
    assert "it is proven that no other choice within these limits has a lower total cost" in text
    assert "saves" in text and "profit" not in text and page.count("<img") == 1


def test_the_reproduction_prints_the_committed_verdicts(monkeypatch):
    """The paper's data may be absent, so the committed results stand in for the runs."""
    shutil.copytree(ROOT / "results/paper", "results/paper", ignore=shutil.ignore_patterns("figures"))
    monkeypatch.setattr(reproduction, "reproduce", lambda *_: [])
    as_shown("docs/reproduction.md")


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_example_in_a_problems_help(problem):
    shutil.copytree(ROOT / "examples", "examples")
    command = ruwsm("solve", problem, "--help").stdout.splitlines()[-1]
    assert "selected" in ruwsm(*shlex.split(command)[1:], "--effort", 0).stdout


def write_examples(page):
    """Each block names its file in its first line."""
    for content in blocks(page, "yaml") + blocks(page, "python"):
        write(content.splitlines()[0][2:], content)


def test_the_example_config():
    write_examples("docs/configs.md")
    ruwsm("run", "example.yaml", "--no-plots")
    assert set(runs("results/example").seed) == {0, 1, 2}
    labels = set(runs("results/example").label)
    assert all(f"`{label}`" in (ROOT / "docs/configs.md").read_text(encoding="utf-8") for label in labels)


def test_from_an_own_problem_and_algorithm_to_a_figure_and_a_table():
    page = "docs/own.md"
    write_examples(page)
    as_shown(page)
    run_python_examples(page)
    promised = re.findall(r"`(\S+\.(?:pdf|tex|html))`", (ROOT / page).read_text(encoding="utf-8"))
    assert len(promised) == 4 and all(Path("results/study", name).exists() for name in promised)
    roi = runs("results/study").query("label == 'ROI' and fee == 2").objective
    assert len(set(roi)) == 5
    assert rf"{roi.mean():.2f} $\pm$ {roi.std():.2f}" in Path("results/study/summary.tex").read_text()
    if shutil.which("pdflatex"):
        write("paper.tex", PAPER)
        command = ["pdflatex", "-halt-on-error", "paper.tex"]
        log = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True).stdout
        assert "Output written" in log and "Overfull" not in log, log[-2000:]


@pytest.mark.parametrize("page", [*PAGES, ROOT / "examples/README.md"], ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
