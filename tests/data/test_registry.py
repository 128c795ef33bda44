import dataclasses
import functools
import gzip
import http.server
import shutil
import threading
from pathlib import Path

import numpy as np
import pytest

from ruwsm_core.data import download, generators, registry
from ruwsm_core.data.dataset import stand_in_for
from support import ROOT, closed_port, config, paper_data, run, runs, ruwsm, write

HUBS = (ROOT / "datasets" / "tiny-hubs.txt").read_bytes()
DOWNLOADED = [name for name, entry in registry.entries().items() if not entry.built_in]


@pytest.fixture
def remote(monkeypatch, tmp_path):
    """`eu-email` becomes a tiny graph at an address on this computer, and no folder has it yet."""
    monkeypatch.setenv("RUWSM_DATA_DIR", str(tmp_path / "own"))
    monkeypatch.setenv("RUWSM_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "_PAUSE_SECONDS", (0, 0))
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path / "served")
    server = http.server.HTTPServer(("127.0.0.1", 0), handler)
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()

    def publish(port=server.server_port):
        changes = {"url": f"http://127.0.0.1:{port}/e.gz", "digest": registry.entry_named("tiny-hubs").digest}
        monkeypatch.setitem(
            registry.entries(), "eu-email", dataclasses.replace(registry.entry_named("eu-email"), **changes)
        )

    publish()
    yield publish
    server.shutdown()
    server.server_close()


def test_a_download_is_verified_by_content_and_then_comes_from_the_cache(remote):
    served = write("served/e.gz", gzip.compress(b"# another mirror\r\n" + HUBS.replace(b"\n", b"\r\n")))
    assert "not downloaded" in ruwsm("datasets", "list").stdout.splitlines()[1]
    assert "downloading" in ruwsm("datasets", "fetch", "eu-email").stderr
    served.unlink()
    assert "downloading" not in run(datasets="eu-email").stderr
    assert "cache" in ruwsm("datasets", "list").stdout.splitlines()[1]


def test_the_data_folder_comes_before_the_cache_and_is_verified_too(remote):
    write("cache/datasets/email-Eu-core.txt.gz", "1 2\n")
    own = write("own/email-Eu-core.txt", HUBS)
    run(datasets="eu-email")
    write(own, HUBS + b"5 6\n")
    assert "email-Eu-core.txt is not the dataset eu-email" in run(datasets="eu-email", code=2).stderr


@pytest.mark.parametrize("fault", ["no connection", "HTTP 404", "content differs"])
def test_an_unavailable_dataset_stops_everything_and_says_what_to_do(remote, fault):
    if fault == "no connection":
        remote(closed_port())
    if fault == "content differs":
        write("served/e.gz", "1 2\n")
    message = ruwsm("run", config("first.yaml"), config(datasets="eu-email"), code=2).stderr
    for part in (fault, "http://127.0.0.1:", str(Path.cwd() / "own"), "ruwsm run first.yaml c.yaml --stand-in"):
        assert part in message
    assert not Path("results").exists()
    assert not list(Path("cache/datasets").iterdir())


@pytest.fixture
def offline(remote, monkeypatch):
    """Every dataset that needs a download is at a closed port of this computer."""
    port = closed_port()
    for name in DOWNLOADED:
        entry = dataclasses.replace(registry.entry_named(name), url=f"http://127.0.0.1:{port}/{name}")
        monkeypatch.setitem(registry.entries(), name, entry)


@pytest.mark.parametrize(
    ("command", "missing"),
    [
        ("reproduce", ["gnutella08", "nethept", "eu-email", "protein", "segment"]),
        ("run vertex_cover size_limited profit_nethept", ["eu-email", "protein", "nethept"]),
        ("datasets fetch", DOWNLOADED),
    ],
)
def test_all_missing_datasets_are_listed_at_once(offline, command, missing):
    message = ruwsm(*command.split(), code=2).stderr.partition("Error:")[2]
    assert f"into the folder {Path.cwd() / 'own'}" in message
    for entry in map(registry.entry_named, missing):
        assert message.count(f"{entry.name}: save as {entry.file} from {entry.url}") == 1


@pytest.mark.parametrize(
    ("command", "suggested"),
    [
        ("reproduce --out results/paper --jobs 1", "reproduce --jobs 1"),
        ("run --out=results/mine vertex_cover", "run vertex_cover"),
        ("solve profit nethept --csv picks.csv --report page.html", "solve profit nethept"),
    ],
)
def test_the_suggested_command_writes_nowhere_that_real_results_are(offline, command, suggested):
    assert ruwsm(*command.split(), code=2).stderr.endswith(f"instead: ruwsm {suggested} --stand-in\n")


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_stand_ins_get_a_folder_of_their_own(remote):
    write("own/email-Eu-core.txt", HUBS)
    command = ["run", config(datasets=["eu-email", "tiny-hubs"], algorithms="up"), "--no-plots"]
    ruwsm(*command)
    real = contents("results/c")
    ruwsm(*command, "--stand-in")
    assert contents("results/c") == real
    assert set(runs("results/c-stand-in").dataset) == {"synthetic-eu-email", "tiny-hubs"}
    assert "0 runs computed" in ruwsm(*command, "--stand-in").stdout


def test_stand_ins_are_refused_a_folder_of_real_results(remote):
    write("own/email-Eu-core.txt", HUBS)
    run(datasets="eu-email", algorithms="up")
    real = contents("out")
    assert "holds results on real data (eu-email)" in run("--stand-in", "--fresh", datasets="eu-email", code=2).stderr
    assert contents("out") == real


def test_stand_ins_are_refused_the_committed_reproduction():
    shutil.copytree(ROOT / "results/paper", "paper", ignore=shutil.ignore_patterns("figures"))
    real = contents("paper")
    assert "holds results on real data" in ruwsm("reproduce", "--out", "paper", "--stand-in", code=2).stderr
    assert contents("paper") == real


def test_the_flag_changes_nothing_where_no_dataset_needs_a_download():
    for _ in range(2):
        ruwsm("run", config(algorithms="up"), "--no-plots", "--stand-in")
    assert [folder.name for folder in Path("results").iterdir()] == ["c"]


def test_a_stand_in_is_named_as_synthetic(remote):
    ruwsm("run", config(datasets="eu-email", algorithms="up"), "--stand-in", "--out", "out")
    assert set(runs().dataset) == {"synthetic-eu-email"}
    assert "synthetic stand-in for Eu-Email: profit against" in Path("out/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", registry.entries())
def test_registered_sizes(name):
    content, size = paper_data(name), registry.entry_named(name).size
    assert (content.values.shape if "d" in size else (content.n, content.m)) == tuple(size.values())


@pytest.mark.parametrize("name", DOWNLOADED)
def test_stand_ins_have_the_same_size_and_a_similar_tail(name):
    entry = registry.entry_named(name)
    stand_in = stand_in_for(entry)
    assert stand_in.size() == entry.size
    assert stand_in.digest() == stand_in_for(entry).digest()
    if entry.tails:
        degrees = np.sort(stand_in.content.out_degrees())[::-1]
        assert degrees[[0, 7, 63]] == pytest.approx(np.array(entry.tails["out"])[[0, 3, 6]], rel=0.7)


def test_generators_follow_their_settings():
    heavy, even = (generators.random_graph(2000, 10_000, exponent) for exponent in (2.5, np.inf))
    assert heavy.m == even.m == 10_000
    assert heavy.out_degrees().max() > 5 * even.out_degrees().max()
    assert heavy.digest() != generators.random_graph(2000, 10_000, 2.5, seed=1).digest()
