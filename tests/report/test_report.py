import json
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.figure import Figure

from ruwsm_core.report import charts
from ruwsm_core.report.results import load_results
from ruwsm_core.report.style import styles_for
from ruwsm_core.result_folder import FORMAT_VERSION
from support import ROOT, config, run, runs, ruwsm, write

HOSTILE = ["=1+1", "../../up", "<script>x</script>", "$\\bad{$", "NA", "'007", "名前"]


def page(folder="out"):
    return Path(folder, "report.html").read_text(encoding="utf-8")


def test_names_and_labels_stay_text():
    write("g.csv", "from,to\n=cmd(),<b>\n=cmd(),x\n=cmd(),y\n")
    datasets = [{"path": "g.csv", "name": name} for name in HOSTILE]
    ruwsm("run", config(datasets=datasets, algorithms="exact", sweeps={"q": 3}), "--out", "deep/er/out")
    cells = pd.read_csv("deep/er/out/runs.csv", keep_default_na=False).dataset
    assert list(cells) == ["'=1+1", *HOSTILE[1:5], "''007", "名前"]
    assert list(load_results(Path("deep/er/out")).summary.dataset) == HOSTILE
    assert "<script>" not in page("deep/er/out") and "&lt;script&gt;" in page("deep/er/out")
    assert [path.parent for path in Path().rglob("*.png")] == [Path("deep/er/out/figures")] * len(HOSTILE)
    assert json.loads(Path("deep/er/out/solutions.jsonl").read_text().splitlines()[0])["selected"] == ["=cmd()"]


def test_plot_needs_only_the_result_files():
    data = write("g.txt", "1 2\n2 3\n1 3\n")
    run(datasets="g.txt")
    assert not Path("out/report.html").exists()
    data.unlink()
    Path("c.yaml").unlink()
    shutil.rmtree("out/.ruwsm")
    ruwsm("plot", "out")
    assert {path.name for path in Path("out/figures").iterdir()} == {
        f"g_q_{kind}.{ending}" for kind in ("objective", "relative", "calls") for ending in ("png", "pdf")
    }
    assert page().count("<img") == 3
    for pdf in map(Path.read_bytes, Path("out/figures").glob("*.pdf")):
        assert b"/FontFile2" in pdf and b"/Type3" not in pdf
    assert not re.search(r'(?:src|href)="(?!data:|#)', page())


def test_plot_names_what_is_wrong_with_a_folder():
    assert "nowhere is no result folder" in ruwsm("plot", "nowhere", code=2).stderr
    run()
    write("out/summary.csv", "a,b\n1,2\n")
    assert "summary.csv does not fit" in ruwsm("plot", "out", code=2).stderr


def test_a_chart_shows_the_medians_the_band_and_the_bound():
    run(upper_bound=True, sweeps=[{"q": [3, 1, 2], "noise": [0, 0.1]}])
    panels = load_results(Path("out")).panels()
    assert [panel.title for panel in panels] == ["Tiny hubs, δ = 0", "Tiny hubs, δ = 0.1"]
    ax, udg = Figure().add_subplot(), runs().query("algorithm == 'udg' and noise == 0").groupby("q")
    lines = charts.line_chart(panels[0])(ax, styles_for([]))
    assert list(lines) == ["UP ε=0.1", "ROI", "UDG", "upper bound"]
    assert list(lines["UDG"].get_xdata()) == [1, 2, 3]
    assert list(lines["UDG"].get_ydata()) == list(udg.objective.median())
    assert list(lines["upper bound"].get_ydata()) == list(udg.upper_bound.min())
    band = ax.collections[0].get_paths()[0].vertices[:, 1]
    assert (band.min(), band.max()) == (udg.objective.min().min(), udg.objective.max().max())


@pytest.mark.parametrize("version", ["format-1", "format-2"])
def test_folders_of_every_released_format_still_open(version):
    shutil.copytree(ROOT / "tests/report/released" / version, "out")
    before = runs()
    ruwsm("plot", "out")
    assert page().count("<img") == 4 and "upper bound" in page()
    assert len(load_results(Path("out")).summary) == len(before.query("repeat == 0")) / (2 if "seed" in before else 1)
    assert "The best set" in page() and all(label in page() for label in before.get("label", ["UP ε=0.1"]))
    ruwsm(
        "run",
        write("again.yaml", json.dumps(json.loads(Path("out/manifest.json").read_text())["config"])),
        "--out",
        "out",
        "--no-plots",
    )
    assert json.loads(Path("out/manifest.json").read_text())["format_version"] == FORMAT_VERSION
    assert set(before.columns) <= set(runs().columns) and len(runs()) == len(before)


def test_a_brief_run_prints_only_where_its_page_is():
    output = ruwsm("run", config(algorithms="up"), "--out", "out", "--brief").stdout
    assert output == f"{Path('out/report.html')}  (2 runs computed, 0 reused)\n" and " h " not in page()
