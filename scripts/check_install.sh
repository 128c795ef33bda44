#!/usr/bin/env bash
# Installs the committed files from a git URL on what looks like a machine without a C compiler, so that the build has
# to fetch the ziglang wheel. Then it runs the tests of the compiled code on that build. This takes a few minutes.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"${PYTHON:-python3}" -m venv "$scratch/venv"
mkdir "$scratch/bin"
ln -s "$(command -v git)" "$scratch/bin"
without_compiler() {
  env -u CC PATH="$scratch/venv/bin:$scratch/bin" "$@"
}

cd "$scratch"
without_compiler pip install --quiet "ruwsm[test] @ git+file://localhost$root"
without_compiler ruwsm solve a_optimal housing
without_compiler pytest -q -p no:cacheprovider "$root/tests/compiled" "$root/tests/algorithms/test_definitions.py"
