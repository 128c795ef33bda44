"""Rules as users give them: in flags, files, configs and Python objects."""

import json
import os
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ruwsm_core
from ruwsm_core.instances import feasibility
from support import expected, paper_data, run, runs, ruwsm, solve, write

SITES = """site,x,y,agency,region,cost
a,0,0,700,north,1
b,1,0,700,north,1
c,9,0,700,south,1
d,30,0,100,,5
e,4,0,100,NA,2
"""
STARS = "ann a1\nann a2\nann a3\nann a4\nbob b1\nbob b2\nbob b3\ncy c1\ncy c2\ndi d1\n"
GROUPS = "handle,agency,region\nann,Acme,north\nbob,Acme,north\ncy,Bolt,north\ndi,Bolt,south\n"


def stars(*flags, groups=GROUPS, code=0):
    arguments = ["vertex_cover", write("g.txt", STARS), "--price", 2.5, "--groups", write("groups.csv", groups), *flags]
    return ruwsm("solve", *arguments, code=code).stderr if code else solve(*arguments)


@pytest.mark.parametrize(
    ("flags", "selected"),
    [
        ("", "ann bob cy"),
        ("--at-most 1", "ann"),
        ("--at-most agency=1", "ann cy"),
        ("--at-most agency=1 --at-most agency:Acme=2", "ann bob cy"),
        ("--at-most 'agency=1, agency:Bolt=0'", "ann"),
        ("--at-least region=1", "ann bob cy di"),
        ("--at-least region=1 --at-most agency=1", "ann di"),
        ("--rivals ann,bob --rivals ann,cy", "ann"),
        ("--rivals ann,bob,cy --include cy", "cy"),
    ],
)
def test_flags(flags, selected):
    answer = stars(*shlex.split(flags))
    assert (answer["selected"], answer["optimal"]) == (selected.split(), True)


def test_the_answer_tells_the_rules_and_their_use():
    answer = stars("--at-least", "region=1", "--at-most", "agency=1", "--rivals", "ann,bob", "--max-size", 2)
    assert answer["question"].endswith(
        "Rules: at least 1 from each region (2 in all); at most 1 from each agency (2 in all); at most 1 of the rivals "
        "ann, bob; 10 of the nodes are in no agency; 10 of the nodes are in no region."
    )
    assert answer["groups"][0] == {"grouping": "agency", "group": "Acme", "chosen": 1, "at_least": None, "at_most": 1}
    assert answer["used_up"] == [
        "at most 2 in all",
        "at most 1 from each agency (2 in all)",
        "at most 1 of the rivals ann, bob",
    ]


def test_a_budget_is_used_up_once_nothing_else_fits():
    assert stars("--budget", 6)["used_up"] == ["the budget of 6, since nothing else fits in the 1 left"]
    assert stars("--budget", 5)["used_up"] == ["the budget of 5"]
    assert stars("--budget", 10)["used_up"] == []


@pytest.mark.parametrize(
    "groups",
    [
        "ann Acme\nbob Acme\ncy Bolt\ndi Bolt\n",
        "di;2\ncy;2\nann;1\nbob;1\nann;1\n",
        "Agency,Handle\nAcme,ann\nAcme,bob\nBolt,cy\nBolt,di\n",
        "Roster of May\n\nhandle,agency\nann,Acme\nbob,Acme\ncy,\ndi,NA\n",
        "Roster of May,\n,\nhandle,agency\nann,Acme\nbob,Acme\ncy,Bolt\n",
        "name,acme\nann,acme\nbob,acme\ncy,\n",
        "ann,1.1\nbob,1.1\ncy,1.10\n",
        "ann,07\nbob,07\ncy,7\n",
    ],
)
def test_files_of_groups(groups):
    assert stars("--at-most", 1, groups=groups)["selected"] == ["ann", "cy"]


@pytest.mark.parametrize(
    ("flags", "groups", "message"),
    [
        ("--at-most agncy=1", GROUPS, "unknown grouping 'agncy'; did you mean 'agency'?"),
        ("--at-most agency:Acne=1", GROUPS, "there is no agency 'Acne', only Acme, Bolt"),
        ("--at-most 1.5", GROUPS, "--at-most: must be a whole number, GROUPING=N or GROUPING:GROUP=N"),
        ("--at-most 1 --at-most 2", GROUPS, "gives both 1 and 2 for every group"),
        ("--rivals ann,bop", GROUPS, "rivals: unknown label 'bop'"),
        ("--rivals ann", GROUPS, "two elements or more"),
        ("", GROUPS + "zed,Acme,north\n", "groups.csv, line 6, column 1 ('handle'): unknown label 'zed'"),
        ("", "anne,Acme\nbob,Acme\n", "line 1, column 1: unknown label 'anne'"),
        ("", "Ann,Acme\nbob,Bolt\n", "line 1, column 1: unknown label 'Ann'"),
        ("", "anne,Acme\nbob,Bolt\n", "line 1, column 1: unknown label 'anne'"),
        ("", GROUPS + "ann,Bolt,north\n", "'ann' has another agency on line 2"),
        ("", "ann\nbob\n", "only one column"),
        ("--groups gruops.csv", GROUPS, "no such file: gruops.csv; did you mean 'groups.csv'?"),
        ("--groups agency", GROUPS, "there is no file 'agency'"),
        ("--at-least region=2", GROUPS, "at least 2 from region south, but it has 1 that can be chosen"),
        ("--at-most 1 --include ann,bob", GROUPS, "`include` names breaks the rule of at most 1 from agency Acme"),
        ("--at-least 1 --max-size 1 --budget 99", GROUPS, "at least 1 from each region (2 in all); a `max_size` of 1."),
        ("--at-least agency=1 --budget 4.9", GROUPS, "at least 1 from each agency (2 in all); a `budget` of 4.9."),
        (
            "--at-least agency:Acme=2 --at-least region=1 --at-most 3 --rivals ann,di --rivals cy,bob",
            GROUPS,
            "rules: at least 2 from agency Acme; at least 1 from region south; at most 1 of the rivals ann, di. Relax",
        ),
    ],
)
def test_refusals(flags, groups, message):
    assert message in stars(*shlex.split(flags), groups=groups, code=2)


def test_a_hard_puzzle_of_rules_ends_at_the_time_limit(monkeypatch):
    monkeypatch.setattr(feasibility, "_LEAST_SECONDS", 0.0)
    rng = np.random.default_rng(0)
    groups = pd.DataFrame({name: rng.permutation(600) % 40 for name in "abcd"}).to_csv(index_label="node")
    graph = write("g.txt", "".join(f"{e} {e + 1}\n" for e in range(599)))
    flags = ["--groups", write("groups.csv", groups), "--at-least", 1, "--at-most", 1, "--time-limit", 0.05]
    assert "nor a proof that there is none; relax some" in ruwsm("solve", "vertex_cover", graph, *flags, code=1).stderr


@pytest.mark.parametrize("flags", [["--unit-value", 2], ["--alternatives", 2]])
def test_a_derived_instance_does_not_solve_the_puzzle_of_rules_again(monkeypatch, flags):
    by_program, searched = feasibility._by_program, []

    def noted(instance, wanted, known, is_over=feasibility._never):
        if known is None:
            searched.append(is_over)
        return by_program(instance, wanted, known, is_over)

    monkeypatch.setattr(feasibility, "_by_program", noted)
    # The first of the cheapest nodes leaves no room for the groups that it is not in.
    groups = write("groups.csv", "node,row,column\n1,a,x\n2,a,y\n3,b,x\n4,a,y\n")
    rules = ["--groups", groups, "--at-least", 1, "--at-most", 1]
    assert len(solve("vertex_cover", write("g.txt", "1 2\n3 4\n"), "--price", 1, *rules, *flags)["selected"]) == 2
    assert searched and feasibility._never not in searched


def test_a_quota_needs_groups():
    assert "needs `groups`" in ruwsm("solve", "vertex_cover", "tiny-hubs", "--at-most", 2, code=2).stderr
    with pytest.raises(ruwsm_core.InputError, match="needs `groups`"):
        ruwsm_core.maximize(len, [1, 1], at_least=1)


def test_columns_of_the_table_are_groups_and_no_coordinates():
    table = write("t.csv", SITES)
    flags = (
        "--cost-column",
        "cost",
        "--groups",
        "agency,region",
        "--at-most",
        "agency=1",
        "--at-least",
        "region:south=1",
    )
    answer = solve("facility_location", table, *flags)
    assert (answer["names"], answer["total_cost"], answer["unused"]) == (["c", "d"], 6 + 9 + 8 + 5, [])
    assert "2 of the sites are in no region" in answer["question"]


def test_na_is_a_region_beside_other_codes():
    answer = stars("--at-least", 1, groups="handle,region\nann,EU\ndi,NA\n")
    assert [(own["group"], own["chosen"]) for own in answer["groups"]] == [("EU", 1), ("NA", 1)]


@pytest.mark.parametrize(
    ("groups", "warning"),
    [
        ("ann,NA\nbob,Europe\n", "NA counts as no group"),
        ("ann,a|b\nbob,a\ncy,b\n", "'a|b' is one group of its own"),
        ("ann,New York\nbob,new  york\n", "'new  york' and 'New York' count as different"),
        ("ann,2\nbob,2.0\n", "'2' and '2.0' count as different"),
    ],
)
def test_doubtful_groups_get_a_warning(groups, warning):
    arguments = ["vertex_cover", write("g.txt", STARS), "--groups", write("groups.csv", groups)]
    assert warning in ruwsm("solve", *arguments).stderr


def test_the_header_tells_numbered_groups_from_numbered_nodes():
    groups = write("groups.csv", "community,node\n1,2\n1,3\n2,1\n")
    answer = solve("vertex_cover", write("g.txt", "1 4\n2 5\n3 6\n"), "--groups", groups, "--at-most", "community:1=0")
    assert answer["selected"] == ["1"]


@pytest.mark.parametrize("groups", ["region", "groups.csv"])
def test_a_group_whose_rows_are_all_dropped_still_needs_its_share(groups):
    write("groups.csv", "site,region\na,north\nc,south\n")
    flags = [write("t.csv", SITES.replace("c,9", "c,")), "--columns", "x,y", "--missing", "drop"]
    flags += ["--price", 1, "--groups", groups, "--at-least", 1]
    assert "at least 1 from region south, but it has 0" in ruwsm("solve", "facility_location", *flags, code=2).stderr
    assert solve("facility_location", *flags, "--at-least", "region:south=0")["optimal"]


def test_quotas_are_swept_and_new_groups_are_computed_again():
    dataset = {"path": str(write("g.txt", STARS)), "groups": str(write("groups.csv", GROUPS)), "rivals": ["bob", "cy"]}
    keys = {"datasets": [dataset], "algorithms": ["refine"]}
    keys["sweeps"] = [{"price": 2.5, "at_most": [1, "agency=1", {"agency": {"Acme": 0}}]}, {"price": 2.5}]
    run(**keys)
    assert list(runs().columns[-1:]) == ["at_most"]
    assert runs()["at_most"].fillna("").tolist() == ["1", "agency=1", "agency:Acme=0", ""]
    assert runs()["objective"].tolist() == [2.5, 3, 0.5, 4]
    write("groups.csv", GROUPS.replace("bob,Acme,north", "bob,Bolt,south"))
    run(**keys)
    assert runs()["objective"].tolist() == [4, 4, 1.5, 4]


def test_an_own_problem_takes_rules_and_may_keep_a_key_of_the_same_name():
    write("mine.py", "def plain():\n    return sum, [0.5] * 4\ndef own(at_most):\n    return len, [0.5] * at_most\n")
    dataset = {"groups": str(write("groups.txt", "1 a\n2 a\n3 a\n"))}
    run(problem="mine:plain", datasets=[dataset], sweeps=[{"at_most": 2}], algorithms=["exact"])
    assert json.loads(Path("out/solutions.jsonl").read_text())["selected"] == [2, 3]
    run(problem="mine:own", datasets=[{}], sweeps=[{"at_most": 3}], algorithms=["exact"], out="own")
    assert runs("own")[["at_most", "size"]].to_numpy().tolist() == [[3, 3]]


@pytest.mark.parametrize(
    "groups",
    [
        ["x", "x", "y", None],
        np.array([1.0, 1.0, 2.0, np.nan]),
        {"b": "x", "a": "x", "c": "y"},
        pd.Series(["y", "x", "x"], ["c", "a", "b"], dtype="category"),
        pd.DataFrame({"kind": ["x", "x"], "size": [1, 2]}, ["a", "b"]),
    ],
)
def test_groups_in_python(groups):
    f = ruwsm_core.Coverage(pd.DataFrame(np.eye(4), list("abcd")), [5, 4, 3, 2])
    assert ruwsm_core.maximize(f, 1, groups=groups, at_most=1).labels == ["a", "c", "d"]
    assert ruwsm_core.maximize(f, 1, groups=groups, at_most=1, rivals=["c", "d"]).labels == ["a", "c"]


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"groups": {"e": "x"}}, "'e', which is no element"),
        ({"groups": {"x": ["a", "b"]}}, "map labels to their groups"),
        ({"groups": "kind"}, "map labels to their groups"),
        ({"groups": list("xxyy"), "at_most": {"z": 1}}, "no group 'z'"),
        ({"groups": list("xxyy"), "at_most": -1}, "whole number"),
        ({"groups": list("xxyy"), "at_most": True}, "whole number"),
        ({"groups": {"a": ["x", "y"], "b": "x"}}, "is not one group"),
        ({"rivals": "ab"}, "a list of labels"),
        ({"rivals": {"a": "b", "c": "d"}}, "a list of labels"),
        ({"rivals": pd.DataFrame([["a", "b"], ["c", "d"]])}, "a list of labels"),
    ],
)
def test_refusals_in_python(rules, message):
    with pytest.raises(ruwsm_core.InputError, match=message):
        ruwsm_core.maximize(ruwsm_core.Coverage(pd.DataFrame(np.eye(4), list("abcd"))), 0.5, **rules)


@pytest.mark.parametrize("row", list(expected("rules").itertuples()), ids=lambda row: row.flags)
def test_the_departments_of_eu_email(row):
    paper_data("eu-email")
    if not (departments := Path(os.environ["RUWSM_DATA_DIR"], "email-Eu-core-department-labels.txt")).exists():
        pytest.skip(f"{departments.name} is not in RUWSM_DATA_DIR")
    answer = solve("vertex_cover", "eu-email", "--groups", departments, *row.flags.split())
    assert (answer["objective"], answer["optimal"]) == (row.optimum, True)


def test_a_run_that_fails_under_a_named_quota_shows_its_cause():
    write("kinds.csv", "node,kind\na,x\nb,x\nc,y\n")
    dataset = {"path": str(write("arcs.txt", "a b\nb c\nc a\n")), "groups": "kinds.csv"}
    sweep = {"price": 1, "at_most": "kind=1", "at_least": "kind:y=2"}
    said = run(datasets=dataset, sweeps=sweep, algorithms="greedy", code=2).stderr
    assert "greedy on arcs (at_most='kind=1', at_least='kind:y=2', price=1): no set meets the rules" in said


@pytest.mark.parametrize(
    ("flag", "selected"), [("--rivals", ["Дон"]), ("--include", ["Дон", "Ока"]), ("--exclude", [])]
)
def test_a_list_in_a_file_is_read_with_the_given_encoding(flag, selected):
    write("arcs.txt", "Дон а\nДон б\nДон в\nОка г\nОка д\n".encode("cp1251"))
    write("list.txt", "Дон\nОка\n".encode("cp1251"))
    flags = ["--price", 2, "--encoding", "cp1251", flag, "@list.txt", "--compare", "@list.txt"]
    answer = solve("vertex_cover", "arcs.txt", *flags)
    assert answer["selected"] == selected
    assert answer["compared"]["selected"] == ["Дон", "Ока"]
