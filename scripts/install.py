"""Install the checkout into the running Python's environment for development. The Makefile calls this.

    python scripts/install.py [EXTRAS]

The result is that of `pip install --editable ".[EXTRAS]"`. But the extensions are compiled while pip fetches the
libraries, and the build's tools stay in the environment, so that an edit can be compiled without a network.
"""

import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def run_python(*arguments: str) -> None:
    """Run a command of this Python in the checkout, and stop if it fails. It has then said why."""
    exit_code = subprocess.call([sys.executable, *arguments], cwd=ROOT)
    if exit_code:
        sys.exit(exit_code)


def pip_install(*arguments: str) -> None:
    run_python("-m", "pip", "install", "--quiet", "--no-compile", "--disable-pip-version-check", *arguments)


def install_build_tools(requirements: list[str]) -> None:
    """Install what pyproject.toml says the build needs, and what setup.py adds on this machine."""
    pip_install(*requirements)
    ask = "import setup; setup.check_python_headers(); print(*setup.list_further_requirements())"
    asked = subprocess.run([sys.executable, "-c", ask], cwd=ROOT, stdout=subprocess.PIPE, text=True)
    if asked.returncode:
        sys.exit(asked.returncode)
    if asked.stdout.split():
        pip_install(*asked.stdout.split())


def main(extras: str = "") -> None:
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    install_build_tools(settings["build-system"]["requires"])

    command = [sys.executable, "setup.py", "--quiet", "build_ext", "--inplace"]
    with subprocess.Popen(command, cwd=ROOT) as build:
        pip_install(*settings["project"]["dependencies"])
    if build.returncode:
        sys.exit(build.returncode)

    pip_install("--no-build-isolation", "--editable", f".[{extras}]" if extras else ".")


if __name__ == "__main__":
    main(*sys.argv[1:])
