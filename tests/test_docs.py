"""The manual's examples, run as written."""

import doctest
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

from support import ROOT, runs, ruwsm, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/representatives.md"])
def test_python_examples(page):
    outcome = doctest.testfile(str(ROOT / page), module_relative=False, encoding="utf-8")
    assert outcome.attempted and not outcome.failed


def test_the_readmes_worked_examples_give_what_it_shows():
    shutil.copytree(ROOT / "examples", ".", dirs_exist_ok=True)
    for block in blocks("README.md", "console"):
        command, _, output = block.replace("\\\n", "").rpartition("$ ruwsm ")[2].partition("\n")
        assert ruwsm(*shlex.split(command)).stdout.split() == output.split()  # A terminal wraps the question.
    for order, label, *amounts in pd.read_csv("picks.csv").itertuples(index=False):
        row = " | ".join([str(order), label, *(f"{amount:,.0f}" for amount in amounts)])
        assert f"| {row} |" in (ROOT / "README.md").read_text(encoding="utf-8")
    ruwsm("run", "campaign.yaml", "--no-plots", "--set", "options.samples=5000", "--set", "sweeps.budget=[2000, 9000]")
    assert runs("results/campaign").objective.is_monotonic_increasing


def test_solve_examples():
    for command in blocks("docs/solving.md", "sh")[0].splitlines():
        assert "selected" in ruwsm(*shlex.split(command)[1:]).stdout


def write_examples(page):
    """Each block names its file in its first line."""
    for content in (block for language in ("yaml", "python", "latex") for block in blocks(page, language)):
        write(content.splitlines()[0][2:], content)
    return [shlex.split(command)[1:] for command in "".join(blocks(page, "sh")).splitlines()]


def test_experiment_examples():
    for arguments in write_examples("docs/experiments.md"):
        ruwsm(*arguments, *["--no-plots"] * (arguments[0] == "run"))
    assert set(runs("results/example").seed) == {0, 1, 2}
    labels = set(runs("results/example").label)
    assert all(f"`{label}`" in (ROOT / "docs/experiments.md").read_text(encoding="utf-8") for label in labels)


def test_from_an_own_problem_and_algorithm_to_a_figure_and_a_table():
    page = "docs/own-experiments.md"
    (arguments,) = write_examples(page)
    ruwsm(*arguments)
    outcome = doctest.testfile(str(ROOT / page), module_relative=False, encoding="utf-8")
    assert outcome.attempted and not outcome.failed
    promised = re.findall(r"(?m)^\| `(\S+\.(?:pdf|tex|html))`", (ROOT / page).read_text(encoding="utf-8"))
    assert len(promised) == 4 and all(Path("results/study", name).exists() for name in promised)
    roi = runs("results/study").query("label == 'ROI' and fee == 2").objective
    assert len(set(roi)) == 5
    assert rf"{roi.mean():.2f} $\pm$ {roi.std():.2f}" in Path("results/study/summary.tex").read_text()
    if shutil.which("pdflatex"):
        command = ["pdflatex", "-halt-on-error", "paper.tex"]
        log = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True).stdout
        assert "Output written" in log and "Overfull" not in log, log[-2000:]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
