"""The manual's examples, run as written."""

import doctest
import re
import shlex

import pytest

from support import ROOT, runs, ruwsm, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_python_examples(page):
    outcome = doctest.testfile(str(ROOT / page), module_relative=False, encoding="utf-8")
    assert outcome.attempted and not outcome.failed


def test_solve_examples():
    for command in blocks("docs/solving.md", "sh")[0].splitlines():
        assert "selected" in ruwsm(*shlex.split(command)[1:]).stdout


def test_experiment_examples():
    page = "docs/experiments.md"
    for content in blocks(page, "yaml") + blocks(page, "python"):
        write(content.splitlines()[0].removeprefix("# "), content)
    for command in "".join(blocks(page, "sh")).splitlines():
        ruwsm(*shlex.split(command)[1:], *["--no-plots"] * ("example.yaml" in command or "--set" in command))
    own = runs("results/mine").query("algorithm == 'mine:one_pass'")
    assert len(own) == 15 and set(own.oracle_calls) == {12} and (own.objective > 0).all()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
