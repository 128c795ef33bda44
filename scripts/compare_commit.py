"""Compare the working tree's answers with those of an earlier commit.

    python scripts/compare_commit.py a0b1f14

The commit is installed into a temporary environment. Both versions then answer the same questions: `solve --json` for
every problem and algorithm under limits and rules, `maximize` on a Python function, and every shipped config, which
needs the registered datasets. Sets, counts and verdicts must be equal. Other numbers may differ in their last bits.
The exit code is 1 if anything else differs.
"""

import json
import math
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import click
from checkouts import WORKING_TREE, Checkout, environment_with_cache, install_commit
from record_answers import PARTS

# Sums of up to a million terms, taken in another order, stay within this.
RELATIVE_TOLERANCE = 1e-9
# For numbers that are differences of such sums, like a gap that is nearly closed.
ABSOLUTE_TOLERANCE = 1e-11
IGNORED_KEYS = {"seconds"}
EXAMPLES_SHOWN = 5


class Difference(NamedTuple):
    case: str
    key: str
    before: Any
    after: Any


def _parse_number(value: Any) -> Any:
    """Return the number that a cell of a CSV file holds. Any other value is returned as it is."""
    if isinstance(value, str):
        for number_type in (int, float):
            try:
                return number_type(value)
            except ValueError:
                continue
    return value


def are_equal(before: Any, after: Any) -> bool:
    """Tell whether two JSON values agree, apart from rounding, timings, and keys that `after` adds."""
    if before == after:
        return True
    if isinstance(before, dict) and isinstance(after, dict):
        return not any(_differing_keys(before, after))
    if isinstance(before, list) and isinstance(after, list):
        return len(before) == len(after) and all(map(are_equal, before, after))
    before = _parse_number(before)
    after = _parse_number(after)
    # Two integers are counts or labels, which have no rounding.
    if {type(before), type(after)} in ({float}, {float, int}):
        return math.isclose(before, after, rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE)
    return False


def _differing_keys(before: dict[str, Any], after: dict[str, Any]) -> Iterator[str]:
    for key in sorted(before.keys() - IGNORED_KEYS):
        if key not in after or not are_equal(before[key], after[key]):
            yield key


def find_differences(before: dict[str, Any], after: dict[str, Any]) -> Iterator[Difference]:
    """Compare two recordings, case by case."""
    for case in sorted(before.keys() ^ after.keys()):
        yield Difference(case, "is recorded", case in before, case in after)
    for case, answer in before.items():
        if case in after:
            for key in _differing_keys(answer, after[case]):
                yield Difference(case, key, answer[key], after[case].get(key))


def _record(checkout: Checkout, part: str, folder: Path) -> dict[str, Any]:
    """Let one version answer one part's questions, in an empty folder."""
    file = folder / f"{part}.json"
    script = Path(__file__).resolve().with_name("record_answers.py")
    with tempfile.TemporaryDirectory() as scratch:
        command = [str(checkout.python), str(script), part, str(file)]
        done = subprocess.run(command, cwd=scratch, env=environment_with_cache(folder / "cache"))
    if done.returncode:
        raise SystemExit(f"recording the part `{part}` failed for {checkout.name}")
    return json.loads(file.read_text(encoding="utf-8"))


def _report(part: str, cases: int, differences: list[Difference]) -> None:
    differing_cases = {difference.case for difference in differences}
    print(f"{part}: {len(differing_cases):,} of {cases:,} cases differ")
    by_key = defaultdict(list)
    for difference in differences:
        by_key[difference.key].append(difference)
    for key, own in by_key.items():
        print(f"  {key}, in {len(own):,}:")
        for case, _, before, after in own[:EXAMPLES_SHOWN]:
            print(f"    {case}\n      before: {before!s:.200}\n      after:  {after!s:.200}")


@click.command(help=__doc__)
@click.argument("commit")
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
@click.option(
    "--keep",
    type=click.Path(file_okay=False, path_type=Path),
    help="Keep the environment and the answers in this folder, and reuse the commit's next time.",
)
def main(commit: str, parts: tuple[str, ...], keep: Path | None) -> None:
    is_clean = True
    with tempfile.TemporaryDirectory() as scratch:
        folder = (keep or Path(scratch)).absolute()
        earlier = install_commit(commit, folder)
        for part in parts or PARTS:
            kept = folder / earlier.name / f"{part}.json"
            if kept.exists():
                before = json.loads(kept.read_text(encoding="utf-8"))
            else:
                before = _record(earlier, part, kept.parent)
            differences = list(find_differences(before, _record(WORKING_TREE, part, folder)))
            _report(part, len(before), differences)
            is_clean &= not differences
    sys.exit(0 if is_clean else 1)


if __name__ == "__main__":
    main()
