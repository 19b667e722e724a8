import json
import math
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import ROOT, command, need

covertune = need("covertune")
np = need("numpy")

SQUARE = [(-2, 2), (-2, 2)]


def bowl(x):
    return float(((x - 0.5) ** 2).sum())


def test_asks_for_the_points_of_the_command(tmp_path):
    problem, study = ROOT / "examples/optimize/problem.toml", tmp_path / "study.db"
    script = [sys.executable, problem.with_name("evaluate.py")]
    expected = command("optimize", problem, "--study", study, "--json", "--", *script).stdout
    told = map(json.loads, command("export", study, "--jsonl").stdout.splitlines())
    optimizer = covertune.Optimizer(problem)
    for trial, line in zip(optimizer, told, strict=True):
        assert trial.x.tolist() == line["x"]
        optimizer.tell(
            trial,
            *line["objective"].values(),
            constraints=[each["value"] for each in line["constraints"]],
            constraint_gradients=np.array([each["gradient"] for each in line["constraints"]]),
        )
    assert optimizer.result().to_dict() == json.loads(expected)
    with pytest.raises(RuntimeError, match=r"done \(optimal\)"):
        optimizer.ask()
    optimizer.write_certificate(tmp_path / "proof.json")
    assert covertune.verify(tmp_path / "proof.json")
    optimizer.write_report(tmp_path / "report.html", "<Nozzle>")
    assert "&lt;Nozzle" in (tmp_path / "report.html").read_text()


def test_pandas_takes_the_history():
    variables = {
        "objective": (0, 1),
        "layers": {"lower": 1, "upper": 4, "type": "integer"},
        "@": ["PID", "rückführung"],
    }
    optimizer = covertune.Optimizer(variables, constraints=["heat"], budget=3)
    first, second, third = optimizer.ask(5)
    assert type(first.params["layers"]) is int
    optimizer.tell(second, np.float32(2), constraints=[-1])
    optimizer.tell(first, math.nan, constraints=[0])
    assert [trial.number for trial in optimizer.pending] == [2]
    assert not optimizer.done
    optimizer.tell(third, failed="the rig tripped")
    assert optimizer.done
    table = need("pandas").DataFrame(optimizer.history).set_index("trial")
    assert table.loc[1, ["objective", "heat", "feasible"]].tolist() == [2, -1, True]
    assert table.loc[1, ["variable objective", "layers", "@"]].tolist() == [*second.params.values()]
    assert table.failed[[0, 2]].tolist() == ["the value of the objective is NaN", "the rig tripped"]
    optimizer.set_budget(4)
    assert not optimizer.done


def test_takes_steps_conditions_and_several_objectives():
    gain = {"lower": 0, "upper": 2, "step": 0.5, "when": {"my_kind": "pid"}}
    goals = [{"name": "mass"}, {"name": "speed", "direction": "maximize"}]
    optimizer = covertune.Optimizer({"my_kind": ["off", "pid"], "kp": gain}, objectives=goals)
    for trial in optimizer:
        kp = trial.params.get("kp", 0.25)
        optimizer.tell(trial, [kp, -abs(kp - 1)])
    front = [point.params for point in optimizer.result().front]
    assert [each.get("kp") for each in front] == [0, None, 0.5, 1]
    rows = {(row["kp"], row["mass"], row["speed"]) for row in optimizer.history}
    assert {(None, 0.25, -0.75), (2, 2, -1)} < rows


def test_takes_points_of_its_own_and_arrays_that_change():
    optimizer = covertune.Optimizer(np.array(SQUARE), direction="maximize", start=np.array([1, 1]))
    trial = optimizer.ask()
    trial.x *= 2
    optimizer.tell(trial, 1)
    optimizer.tell([0.25, 0], 3)
    assert [(row["x0"], row["objective"]) for row in optimizer.history] == [(1, 1), (0.25, 3)]
    assert optimizer.result().best.params == {"x0": 0.25, "x1": 0}


def test_shares_a_study_with_the_command(tmp_path):
    study = tmp_path / "study.db"
    with covertune.Optimizer(SQUARE, study=study) as optimizer:
        optimizer.tell(optimizer.ask(), 1)
        untold = optimizer.ask()
    with pytest.raises(ValueError, match="closed"):
        optimizer.ask()
    assert json.loads(command("ask", study).stdout)["x"] == untold.x.tolist()
    with covertune.Optimizer(SQUARE, study=study) as resumed:
        resumed.tell(untold, 0.5)
        assert resumed.result().evaluations == 2
    with pytest.raises(ValueError, match="seed is 0 in the study but 1 here"):
        covertune.Optimizer(SQUARE, study=study, seed=1)


def test_threads_get_different_trials():
    optimizer = covertune.Optimizer(SQUARE, strategy="covering", gradients=True, budget=40)

    def work(_):
        for trial in optimizer:
            optimizer.tell(trial, bowl(trial.x), 2 * (trial.x - 0.5))

    with ThreadPoolExecutor(4) as pool:
        [*pool.map(work, range(4))]
    assert sorted(row["trial"] for row in optimizer.history) == [*range(40)]


@pytest.mark.parametrize(
    ("variables", "settings", "message"),
    [
        ([(1, 0)], {}, r"the problem, at 'variables\[0\]'"),
        ([(0, None)], {}, "finite"),
        ([(0, math.inf)], {}, "upper"),
        ((0, 1), {}, "for each variable"),
        (SQUARE, {"bugdet": 5}, "Did you mean 'budget'"),
        (SQUARE, {"start": object()}, "not a number"),
        ("no/such.toml", {}, "no such file"),
    ],
)
def test_refuses_a_wrong_problem(variables, settings, message):
    with pytest.raises(ValueError, match=message):
        covertune.Optimizer(variables, **settings)


@pytest.mark.parametrize(
    ("told", "message"),
    [
        ({}, "the value must be numbers"),
        ({"value": [1, 2], "constraints": [0]}, "objective values is 2"),
        ({"value": 1}, "constraint values is 0"),
        ({"value": 1, "constraints": [0]}, "gradient"),
        ({"value": 1, "gradient": [0, 0], "constraints": [0]}, "gradients of constraints is 0"),
        ({"value": 1, "gradient": [0], "constraints": [0], "constraint_gradients": [0]}, "has 1"),
    ],
)
def test_a_wrong_tell_loses_nothing(told, message):
    optimizer = covertune.Optimizer(SQUARE, constraints=["c"], gradients=True)
    trial = optimizer.ask()
    with pytest.raises(ValueError, match=message):
        optimizer.tell(trial, **told)
    optimizer.tell(trial, 1, [0, 0], constraints=[0], constraint_gradients=[[1, 1]])
    assert optimizer.result().evaluations == 1


def test_is_not_pickled():
    with pytest.raises(TypeError, match="study="):
        pickle.dumps(covertune.Optimizer(SQUARE))
