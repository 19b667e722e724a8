import json
import math
import pickle
import threading

import pytest
from support import FIXTURES, need, start

covertune = need("covertune")
optuna = need("optuna")

optuna.logging.set_verbosity(optuna.logging.ERROR)
Sampler = covertune.optuna.CovertuneSampler
State = optuna.trial.TrialState


def valley(trial):
    x, y = trial.suggest_float("x", -2, 2), trial.suggest_float("y", -2, 2)
    return (x - 0.5) ** 2 + 10 * (y - x * x) ** 2


def controller(trial):
    """Its least value is 0, for pid with kp = 7.5 and two filters at 0.01."""
    if trial.suggest_categorical("kind", [None, "pid", 3]) != "pid":
        return 1 + trial.suggest_float("weight", 0, 1) ** 2
    filters = trial.suggest_int("filters", 1, 3)
    times = [trial.suggest_float(f"time {i}", 1e-4, 1, log=True) for i in range(filters)]
    kp = trial.suggest_float("kp", 0, 20, step=0.5)
    lag = sum((math.log10(each) + 2) ** 2 for each in times)
    return ((kp - 7.5) ** 2 + 2 * lag) / 50 + abs(filters - 2) / 5


def optimized(objective, trials, sampler=None, n_jobs=1, **how):
    study = optuna.create_study(sampler=sampler or Sampler(), **how)
    study.optimize(objective, n_trials=trials, n_jobs=n_jobs, catch=[ArithmeticError])
    return study


def points(study):
    return [trial.params for trial in study.trials]


def test_converges_on_a_smooth_function_in_either_direction():
    lowest = optimized(valley, 60)
    assert lowest.best_value < 1e-8
    assert points(optimized(lambda t: -valley(t), 60, direction="maximize")) == points(lowest)
    assert points(optimized(valley, 3, Sampler(seed=1))) != points(lowest)[:3]


@pytest.mark.parametrize("is_set_by_trial", [True, False])
def test_finds_an_optimum_on_a_constraint(is_set_by_trial):
    def disc(trial):
        return [trial.params["x"] ** 2 + trial.params["y"] ** 2 - 1]

    def objective(trial):
        value = trial.suggest_float("x", -2, 2) + trial.suggest_float("y", -2, 2)
        if is_set_by_trial:
            trial.set_constraint("x", *disc(trial))
        return value

    study = optimized(objective, 50, Sampler(constraints_func=None if is_set_by_trial else disc))
    assert disc(study.best_trial)[0] <= 0
    assert study.best_value == pytest.approx(-math.sqrt(2), abs=1e-4)


def test_learns_the_conditions_and_keeps_the_steps():
    study = optimized(controller, 70)
    assert study.best_value < 0.01
    assert study.best_params["kp"] == 7.5
    variables = study.sampler._search.optimizer.problem["variables"]
    conditions = {each["name"]: each.get("when") for each in variables}
    assert conditions["kp"] == {"kind": ["1"]}
    assert conditions["weight"] == {"kind": ["0", "2"]}
    assert conditions["time 1"] == {"filters": ["2", "3"]}


def test_spreads_trials_along_a_front():
    def objective(trial):
        x, y = trial.suggest_float("x", -4, 4), trial.suggest_float("y", -4, 4)
        return x * x + y * y, -((x - 1) ** 2) - y * y

    study = optimized(objective, 40, directions=["minimize", "maximize"])
    on_front = [each["x"] for each in points(study) if 0 <= each["x"] <= 1 and abs(each["y"]) < 0.1]
    assert len(on_front) >= 10
    assert max(on_front) - min(on_front) > 0.7


@pytest.mark.parametrize("outcome", [ZeroDivisionError, optuna.TrialPruned, math.nan, math.inf])
def test_keeps_away_from_trials_without_a_value(outcome):
    def objective(trial):
        x, y = trial.suggest_float("x", 0, 1), trial.suggest_int("y", 0, 100)
        if x < 0.4:
            return (x - 0.3) ** 2 + (y / 100 - 0.5) ** 2
        if isinstance(outcome, float):
            return outcome
        raise outcome

    study = optimized(objective, 40)
    assert study.best_value < 1e-4
    assert sum(each["x"] >= 0.4 for each in points(study)[20:]) <= 4


def test_sees_every_bracket_of_hyperband():
    def objective(trial):
        value = valley(trial)
        trial.report(value, 0)
        trial.should_prune()
        return value

    pruner = optuna.pruners.HyperbandPruner(max_resource=27)
    assert points(optimized(objective, 12, pruner=pruner)) == points(optimized(valley, 12))


@pytest.mark.parametrize("objective", [valley, controller])
def test_a_resumed_study_goes_on_as_if_it_had_not_stopped(objective, tmp_path):
    how = {"storage": f"sqlite:///{tmp_path}/study.db", "study_name": "s", "load_if_exists": True}
    first = optimized(objective, 9, **how)
    optimized(objective, 1, pickle.loads(pickle.dumps(first.sampler)), **how)
    assert points(optimized(objective, 10, **how)) == points(optimized(objective, 20))


def test_resumes_the_first_version_of_its_notes():
    study = optuna.create_study(sampler=Sampler())
    ranges = dict.fromkeys("xy", optuna.distributions.FloatDistribution(-2, 2))
    stored = json.loads((FIXTURES / "optuna-1.json").read_text())
    study.add_trials(optuna.create_trial(distributions=ranges, **each) for each in stored)
    study.optimize(valley, n_trials=1)
    assert study.trials[-1].system_attrs["covertune"]["previous"] == len(stored) - 1
    newer = {"covertune": {"version": 2}}
    study.add_trial(optuna.create_trial(value=1, system_attrs=newer))
    study.sampler = Sampler()
    with pytest.raises(ValueError, match="format version 2"):
        study.optimize(valley, n_trials=1)


def test_builds_on_another_samplers_trials_and_on_enqueued_ones():
    study = optimized(valley, 5, optuna.samplers.RandomSampler(0))
    study.enqueue_trial({"x": 0.5})
    study.enqueue_trial({"x": 0.501, "y": 0.251})
    study.sampler = Sampler()
    study.optimize(valley, n_trials=3)
    told = study.sampler._search.optimizer.history
    assert [{"x": row["x"], "y": row["y"]} for row in told] == points(study)[:7]


def test_one_sampler_serves_two_studies_of_one_name():
    sampler = Sampler()
    optimized(lambda trial: -valley(trial), 2, sampler, study_name="s")
    assert points(optimized(valley, 8, sampler, study_name="s")) == points(optimized(valley, 8))


def test_follows_a_range_that_moves():
    def nested(trial):
        x = trial.suggest_float("x", 1, 2)
        return (x - 1.5) ** 2 + (trial.suggest_float("y", 0, x) - 0.7) ** 2

    study = optimized(nested, 50)
    assert study.best_value < 1e-4
    study.optimize(lambda trial: (trial.suggest_float("x", 10, 20) - 12) ** 2, n_trials=30)
    assert min(trial.value for trial in study.trials[50:]) < 1e-6


def test_drops_the_parameters_of_a_level_that_is_gone():
    def network(trial, most):
        layers = trial.suggest_int("layers", 1, most)
        return sum(trial.suggest_int(f"units {i}", 4, 64) for i in range(layers))

    study = optuna.create_study(sampler=Sampler())
    for layers in (1, 2, 3):
        study.enqueue_trial({"layers": layers})
    study.optimize(lambda trial: network(trial, 3), n_trials=3)
    study.optimize(lambda trial: network(trial, 2), n_trials=20)
    assert study.best_value == 4


def test_tries_every_point_of_a_small_space_and_then_goes_on():
    study = optimized(lambda t: t.suggest_int("a", 0, 2) + t.suggest_categorical("b", [0, 5]), 12)
    assert len({trial.value for trial in study.trials[:6]}) == 6
    assert [trial.state for trial in study.trials] == [State.COMPLETE] * 12


def test_parallel_jobs_get_different_points():
    together = threading.Barrier(4)

    def objective(trial):
        value = valley(trial)
        together.wait(60)
        return value

    study = optimized(objective, 120, n_jobs=4)
    assert len({tuple(each.values()) for each in points(study)}) == 120
    assert study.best_value < 0.01


def test_samplers_of_one_seed_never_run_one_point_together():
    storage = optuna.storages.InMemoryStorage()
    how = {"storage": storage, "study_name": "s", "load_if_exists": True}
    studies = [optuna.create_study(sampler=Sampler(), **how) for _ in range(3)]
    for _ in range(50):
        asked = [(study, trial := study.ask(), valley(trial)) for study in studies]
        assert len({tuple(trial.params.values()) for _, trial, _ in asked}) == 3
        for study, trial, value in asked:
            study.tell(trial, value)
    assert studies[0].best_value < 1e-6


def test_a_killed_process_holds_nothing_up(tmp_path):
    storage = f"sqlite:///{tmp_path}/study.db"
    code = """
        import os, sys, covertune, optuna
        study = optuna.create_study(
            storage=sys.argv[1], study_name="s", sampler=covertune.optuna.CovertuneSampler()
        )
        def objective(trial):
            x = trial.suggest_float("x", -2, 2)
            return os._exit(9) if trial.number == 4 else (x - 0.5) ** 2
        study.optimize(objective)
    """
    program = start(code, storage)
    program.communicate(timeout=120)
    assert program.returncode == 9
    study = optuna.load_study(study_name="s", storage=storage, sampler=Sampler())
    study.optimize(lambda trial: (trial.suggest_float("x", -2, 2) - 0.5) ** 2, n_trials=20)
    assert points(study).count(study.trials[4].params) == 2
    assert study.best_value < 1e-10


def test_refuses_five_objectives():
    with pytest.raises(ValueError, match="2 to 4, but has 5"):
        optimized(lambda trial: [valley(trial)] * 5, 2, directions=["minimize"] * 5)
