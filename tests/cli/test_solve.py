import pytest

from support import ruwsm, solve, write

GRAPH = "from,to\n007,NA\n007,x y\nNA,z\nq,z\n"


def test_json_has_the_documented_keys_and_the_same_bytes_each_time():
    common = {"problem", "algorithm", "n", "objective", "utility", "cost", "size", "oracle_calls", "upper_bound"}
    common |= {"selected", "stopped", "synthetic", "optimal", "question", "unused"}
    true_bounds = {"true_lower_bound", "true_upper_bound", "confidence", "samples"}
    assert set(solve("a_optimal", "housing", "--effort", 0)) == common | {"d"}
    assert set(solve("profit", "tiny-hubs")) == common | {"m", "holdout_objective", "holdout_stderr"} | true_bounds
    outputs = {ruwsm("solve", "profit", "tiny-hubs", "--json", "--jobs", jobs).stdout for jobs in (1, 2)}
    assert len(outputs) == 1


def test_own_costs_and_weights_with_a_free_node():
    costs, weights = write("c.csv", "007,2\nNA,9\nx y,9\nz,9\nq,0\n"), write("w.csv", "node;weight\nx y;2,5\n")
    result = ruwsm("solve", "vertex_cover", write("g.csv", GRAPH), "--costs", costs, "--weights", weights)
    assert result.stdout.splitlines()[1:5] == [
        "profit     4.5",
        "utility    6.5",
        "cost       2",
        "quality    optimal: at most 0 % below the optimum",
    ]
    assert result.stdout.endswith("selected   007, q\n")
    assert "weight 1 for the 4 nodes not listed" in result.stderr


def test_profit_leads_with_the_true_gap_and_rounds_it_up():
    arguments = ["profit", "tiny-bridge", "--algorithm", "udg", "--lambda1", 0.5, "--samples", 5000]
    lines, answer = ruwsm("solve", *arguments).stdout.splitlines(), solve(*arguments)
    assert "below the true optimum, with 95 % confidence" in lines[1] and "--gap" in lines[3]
    assert 0 <= float(lines[1].split()[3]) - 100 * (1 - answer["true_lower_bound"] / answer["true_upper_bound"]) < 0.01
    assert lines[4].startswith(f"profit     {answer['holdout_objective']:.6g} ± {answer['holdout_stderr']:.3g}")
    assert "below the optimum of the sample" in lines[5]
    assert 0 <= float(lines[5].split()[5]) - 100 * (1 - answer["objective"] / answer["upper_bound"]) < 0.01


def test_rows_keep_their_numbers_when_others_are_dropped():
    data, costs = write("m.csv", "a,b\n?,1\n5,0\n0,0\n0,5\n"), write("c.csv", "row,cost\n1,0.01\n2,50\n3,0.01\n")
    assert solve("a_optimal", data, "--missing", "drop", "--costs", costs)["selected"] == [1, 3]


def test_a_prior_from_a_file():
    data = write("m.csv", "1,4\n5,0\n0,0.5\n0,5\n")
    own, default = solve("a_optimal", data, "--prior", write("p.txt", "1 0\n0 1\n")), solve("a_optimal", data)
    assert own.pop("question").replace("yours", "the identity") == default.pop("question") and own == default
    assert solve("a_optimal", data, "--prior", write("p.txt", "9 1\n1 9\n"))["utility"] > 10
    named = write("named.csv", "x,y\n1.5,2.5\n3,1\n0.2,7\n")
    priors = [",x,y\nx,1,0\ny,0,9\n", ",y,x\ny,9,0\nx,0,1\n", "0,1\n1.0,0.0\n0.0,9.0\n"]
    assert len({solve("a_optimal", named, "--prior", write("p.txt", prior))["objective"] for prior in priors}) == 1
    message = ruwsm("solve", "a_optimal", data, "--prior", write("p.txt", "1 3\n3 1\n"), code=2).stderr
    assert "p.txt: the prior is not positive definite" in message


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("vertexcover tiny-hubs", "did you mean 'vertex_cover'"),
        ("profit tiny-hub", "no such file or dataset; did you mean 'tiny-hubs'"),
        ("profit tiny-hubs --q 2", "--q does not apply to profit"),
        ("vertex_cover tiny-hubs --q 2 --costs c.csv", "both set the costs"),
        ("vertex_cover tiny-hubs --costs c.csv", "--costs: no such file: c.csv"),
        ("vertex_cover tiny-hubs --algorithm up --epsilon 1", "--epsilon: must be less than 1"),
        ("vertex_cover tiny-hubs --epsilon 0.2", "--epsilon: refine takes no epsilon"),
        ("profit tiny-hubs --samples 0", "--samples: must be greater than or equal to 1"),
        ("profit tiny-hubs --samples 1e10", "simulated cascades are more than the limit"),
        ("profit tiny-hubs --model lc", "--model: unknown value 'lc'"),
        ("a_optimal housing --algorithm exact", "use `refine`"),
        ("a_optimal housing --sigma 1e-8", "raise `sigma`"),
        ("a_optimal housing --sigma 1e200", "sigma must be a number between"),
        ("a_optimal housing --algorithm os:getcwd", "takes f and costs"),
        ("a_optimal housing --prior radnom", "did you mean 'random'"),
    ],
)
def test_bad_usage(arguments, message):
    assert message in ruwsm("solve", *arguments.split(), code=2).stderr
