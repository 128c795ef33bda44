"""The extensions that are loaded, their stubs, and the script that builds them."""

import ast
import importlib
import os
import runpy
import shutil
import sysconfig

import numpy as np
import pytest

from ruwsm_core.common import _build, digests
from ruwsm_core.common.set_lists import count_members
from support import ROOT

EXTENSIONS = sorted(path.relative_to(ROOT) for path in (ROOT / "ruwsm_core").rglob("*.pyx"))
WANTS_CHECKS = os.environ.get("RUWSM_BOUNDS_CHECKS") == "1"


@pytest.fixture
def setup_script(monkeypatch):
    pytest.importorskip("Cython")
    monkeypatch.chdir(ROOT)
    return runpy.run_path("setup.py")


def test_the_extensions_were_built_from_the_present_source(setup_script):
    sources = setup_script["list_sources"]()
    assert f"digest_{setup_script['digest_sources'](sources)}" == _build.SOURCE_DIGEST, "run `make build`"


@pytest.mark.skipif(not WANTS_CHECKS, reason="`make test-checked` runs it")
def test_the_checked_build_notices_a_wrong_index():
    assert _build.HAS_BOUNDS_CHECKS
    with pytest.raises(IndexError):
        count_members(np.array([3], np.uint32), np.zeros(3, np.int64))


@pytest.mark.parametrize("path", EXTENSIONS, ids=str)
def test_an_extension_has_all_that_its_stub_declares(path):
    def declared(nodes):
        for node in nodes:
            if isinstance(node, ast.AnnAssign):
                yield node.target.id
            elif isinstance(node, ast.FunctionDef | ast.ClassDef):
                yield node.name

    module = importlib.import_module(".".join(path.with_suffix("").parts))
    stub = ast.parse((ROOT / path).with_suffix(".pyi").read_text(encoding="utf-8"))
    assert set(declared(stub.body)) <= set(dir(module))
    for node in stub.body:
        if isinstance(node, ast.ClassDef):
            assert set(declared(node.body)) <= set(dir(getattr(module, node.name)))


def test_a_runs_identity_covers_the_compiled_source(monkeypatch, tmp_path):
    def identity():
        return digests.source_digest.__wrapped__()

    shutil.copytree(ROOT / "ruwsm_core/common", "common")
    monkeypatch.setattr(digests, "PACKAGE", tmp_path)
    seen = {identity()}
    for name in ("_set_lists.pyx", "bitset.pxd", "vectorized.h"):
        with (tmp_path / "common" / name).open("a") as file:
            file.write("\n")
        seen.add(identity())
    # The same files, with extensions that were built from others.
    monkeypatch.setattr(digests, "SOURCE_DIGEST", "another")
    assert len({*seen, identity()}) == 5


def test_missing_headers_stop_the_build_with_the_package_to_install(setup_script, monkeypatch, tmp_path):
    monkeypatch.setattr(sysconfig, "get_path", lambda name: str(tmp_path))
    with pytest.raises(SystemExit, match=r"Install the package python3\.\d+-dev"):
        setup_script["check_python_headers"]()


def test_zig_is_asked_for_only_without_a_compiler(setup_script, monkeypatch, tmp_path):
    monkeypatch.delenv("CC", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(sysconfig, "get_config_var", lambda name: "mycc -pthread")
    assert setup_script["lacks_compiler"]()
    (tmp_path / "mycc").touch(0o755)
    assert not setup_script["lacks_compiler"]()
