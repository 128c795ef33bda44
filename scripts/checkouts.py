"""Install any commit of this repository into an environment of its own, to compare it with the working tree."""

import io
import os
import subprocess
import sys
import tarfile
import venv
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]


class Checkout(NamedTuple):
    """A version's source, and the Python that has it installed."""

    name: str
    source: Path
    python: Path

    def command(self, *arguments: object) -> list[str]:
        """Return the command line that runs this version's `ruwsm` with these arguments."""
        return [str(self.python), "-m", "ruwsm_cli", *map(str, arguments)]


WORKING_TREE = Checkout("working tree", ROOT, Path(sys.executable))


def resolve_commit(revision: str) -> str:
    """Return the short hash of a branch, a tag or a commit."""
    command = ["git", "rev-parse", "--short", "--verify", "--quiet", f"{revision}^{{commit}}"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{revision} is not a commit of this repository")
    return done.stdout.strip()


def export_commit(commit: str, folder: Path) -> None:
    """Write the commit's files into the folder."""
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")


def install_commit(revision: str, folder: Path) -> Checkout:
    """Install a commit under `folder`, unless an earlier call has done so."""
    commit = resolve_commit(revision)
    home = folder.absolute() / commit
    scripts = "Scripts" if sys.platform == "win32" else "bin"
    checkout = Checkout(commit, home / "source", home / "venv" / scripts / "python")
    finished = home / "installed"
    if not finished.exists():
        print(f"Installing {commit} into {home}", file=sys.stderr)
        export_commit(commit, checkout.source)
        venv.create(home / "venv", with_pip=True, clear=True)
        pip = [str(checkout.python), "-m", "pip", "--disable-pip-version-check"]
        subprocess.run([*pip, "install", "--quiet", str(checkout.source)], check=True)
        finished.touch()
    return checkout


def environment_with_cache(cache: Path) -> dict[str, str]:
    """Return this process's environment with another cache, and with the datasets where they are now."""
    from ruwsm_core.common.locations import user_cache

    datasets = Path(os.environ.get("RUWSM_DATA_DIR") or user_cache() / "datasets")
    moved = {"RUWSM_CACHE_DIR": str(cache.absolute()), "RUWSM_DATA_DIR": str(datasets.absolute())}
    return os.environ | moved
