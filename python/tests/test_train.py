import html
import json
import os
import pickle
import random
import shutil
import threading
import traceback

import pytest
from plants import Tank, gym, np
from support import FIXTURES, QUICK, ROOT, command, need

covertune = need("covertune")

LIMIT = "sum(kwh) <= 4"


@pytest.fixture(scope="module")
def run():
    return covertune.train(Tank(0.2), constraints=[LIMIT], **QUICK)


def test_gives_the_result_of_the_command_which_then_continues_the_run(tmp_path):
    name = f"py:{ROOT}/examples/heater_env.py:HeaterEnv"
    ours = covertune.train(
        name, constraints="sum(cost) <= 25", env_args={"outside": 8}, seed=3, out=tmp_path, **QUICK
    )
    words = ["train", name, "--constraint", "sum(cost) <= 25", "--env-arg", "outside=8", "--seed=3"]
    words += ["--policy=linear", "--strategy=evolution", "--validation-episodes=10", "--json"]
    assert json.loads(command(*words, "--episodes=16").stdout) == ours.to_dict()
    assert "Resuming after 16 of 24" in command(*words, "--episodes=24", "--out", tmp_path).stderr
    assert covertune.load(tmp_path).episodes == 24


def test_has_the_names_of_the_contract(run):
    assert run.validation.mean_return == pytest.approx(np.mean(run.validation.returns))
    assert run.validation.constraints[0].verdict in ("met", "unclear", "violated")
    assert len(run.validation.constraints[0].values) == 10
    assert f"{LIMIT}: {run.validation.constraints[0].verdict}" in repr(run)
    assert np.array_equal(run.parameters, run.policy.parameters)


def changed_after_making():
    env = Tank()
    env.leak = 0.2
    return env


@pytest.mark.parametrize(
    ("env", "options"),
    [
        (Tank, {"env_args": {"leak": np.float64(0.2)}, "workers": 1}),
        (lambda: Tank(0.2), {"workers": 0}),
        (changed_after_making(), {"workers": 3}),
    ],
)
def test_every_form_of_an_environment_gives_one_result(run, env, options):
    other = covertune.train(env, constraints=[LIMIT], **QUICK, **options)
    assert other.validation == run.validation


def test_an_id_that_this_process_registered(run):
    gym.register("Tank-v7", entry_point=Tank, kwargs={"leak": 0.2})
    other = covertune.train("Tank-v7", constraints=[LIMIT], workers=1, **QUICK)
    assert other.validation == run.validation


def test_gymnasiums_ids_keep_their_name():
    run = covertune.train("CartPole-v1", workers=1, **QUICK)
    assert run.environment == "gym:CartPole-v1"


def test_a_copy_keeps_changes_that_ezpickle_would_lose(run):
    class Rebuilt(Tank, gym.utils.EzPickle):
        def __init__(self):
            Tank.__init__(self)
            gym.utils.EzPickle.__init__(self)

    env = Rebuilt()
    env.leak = 0.2
    other = covertune.train(env, constraints=[LIMIT], workers=1, **QUICK)
    assert other.validation == run.validation


def test_an_object_without_a_pickle_runs_here_and_leaves_no_trace(run, capsys, tmp_path):
    env = Tank(0.2)
    env.port, env.close = threading.Lock(), lambda: pytest.fail("It is the user's to close")
    before = random.getstate(), np.random.get_state()[1].tolist()
    other = covertune.train(env, constraints=[LIMIT], out=tmp_path, **QUICK)
    assert other.validation == run.validation
    assert env.steps == 12
    assert (random.getstate(), np.random.get_state()[1].tolist()) == before
    assert "run in this process" in capsys.readouterr().err
    longer = covertune.train(env, constraints=[LIMIT], out=tmp_path, **{**QUICK, "episodes": 24})
    assert "Resuming after 16 of 24" in capsys.readouterr().err
    assert covertune.evaluate(longer, env) == longer.validation
    with pytest.raises(ValueError, match="could not be pickled"):
        covertune.evaluate(longer)
    with pytest.raises(ValueError, match="workers=0"):
        covertune.train(env, workers=2)


def test_closes_what_a_factory_makes_here():
    made = []

    class Closing(Tank):
        def close(self):
            made.append(self)

    covertune.train(Closing, workers=0, **QUICK)
    assert len(made) == 1


def test_resumes_only_in_the_same_environment(run, tmp_path, capsys):
    kept = tmp_path / "kept"
    run.save(kept)
    files = sorted(kept.rglob("*"))
    with pytest.raises(ValueError, match="environment"):
        covertune.train(Tank(0.3), constraints=[LIMIT], out=kept, workers=0, **QUICK)
    assert sorted(kept.rglob("*")) == files
    stepped = Tank(0.2)
    stepped.reset()
    stepped.step([1])
    again = covertune.train(stepped, constraints=[LIMIT], out=kept, workers=0, **QUICK)
    assert "Resuming after 16 of 16" in capsys.readouterr().err
    assert again.validation.returns == run.validation.returns


def test_the_command_evaluates_an_environment_from_memory(tmp_path):
    run = covertune.train(Tank(0.3), workers=0, **QUICK)
    temporary, returns = run.directory, run.validation.returns
    run.save(tmp_path / "kept")
    del run
    assert not temporary.exists()
    printed = command("evaluate", tmp_path / "kept", "--json", "--workers=1").stdout
    assert json.loads(printed)["returns"] == returns


def test_goes_on_from_a_policy(run):
    start = pickle.loads(pickle.dumps(run.policy))
    better = covertune.train(Tank(0.2), workers=0, **{**QUICK, "policy": start})
    assert better.start_return == run.validation.mean_return


@pytest.mark.parametrize("workers", [0, 2])
def test_the_users_exception_arrives_as_itself(workers):
    class Overheated(Exception):
        def __init__(self, *, degrees):
            super().__init__(f"{degrees} degrees")
            self.degrees = degrees

    class Faulty(Tank):
        def step(self, action):
            try:
                open("/no/such/sensor")  # noqa: SIM115
            except OSError as error:
                raise Overheated(degrees=90) from error

    with pytest.raises(Overheated, match=r"^90 degrees$") as caught:
        covertune.train(Faulty(), workers=workers, **QUICK)
    assert caught.value.degrees == 90
    assert caught.value.__cause__.filename == "/no/such/sensor"
    last = traceback.extract_tb(caught.tb)[-1]
    assert (last.name, last.line) == ("step", "raise Overheated(degrees=90) from error")


def test_a_crash_of_the_environment_spares_python():
    class Crashing(Tank):
        def step(self, action):
            os._exit(7)

    with pytest.raises(RuntimeError, match="exit status 7"):
        covertune.train(Crashing, workers=1, **QUICK)


@pytest.mark.parametrize(
    ("env", "options", "message"),
    [
        (Tank, {"constraints": ["sum(watts) <= 1"], "workers": 0}, "Unknown signal 'watts'.*kwh"),
        (Tank, {"constraints": ["kwh"]}, "kwh"),
        (Tank, {"epsiodes": 5}, "(?s)Unknown option: '--epsiodes=5'.*--episodes"),
        (Tank, {"episodes": 0}, "episodes"),
        (Tank, {"env_args": {"leak": object()}}, "Pass a factory"),
        (Tank, {"env_args": {"leek": 1}, "workers": 0}, "leek"),
        (Tank(), {"env_args": {"leak": 1}, "workers": 0}, "already made"),
        (lambda: 5, {"workers": 0}, "5 is not an environment"),
        (5, {}, "5 is not an environment"),
        (None, {}, "is None"),
        ("--help", {}, "--help"),
        ("Nothing-v0", {"workers": 0}, "Gymnasium cannot make 'Nothing-v0'"),
        (gym.vector.SyncVectorEnv([Tank]), {}, "vector of environments"),
    ],
)
def test_wrong_input_is_a_value_error_and_leaves_nothing(env, options, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        covertune.train(env, out=tmp_path, **{**QUICK, **options})
    assert [*tmp_path.iterdir()] == []


def test_require_met_raises_with_the_result():
    with pytest.raises(covertune.NotMetError, match="not every constraint is met") as caught:
        covertune.train(Tank, constraints="sum(kwh) <= -1", require_met=True, workers=0, **QUICK)
    assert caught.value.result.validation.constraints[0].verdict == "violated"


def test_a_front_has_a_policy_for_each_point():
    front = covertune.front(Tank, "sum(kwh)", workers=0, **{**QUICK, "episodes": 80})
    costs = [point.cost for point in front.points]
    assert len(costs) > 1
    assert costs == sorted(costs)
    point = pickle.loads(pickle.dumps(front)).points[-1]
    scored = covertune.evaluate(point.policy, Tank, episodes=10, workers=0)
    assert scored.mean_return == point.mean_return


def test_shows_a_bar_and_passes_on_what_the_environment_prints(capsys):
    def noisy():
        print("the pump starts")
        return Tank()

    covertune.train(noisy, progress=True, workers=1, **QUICK)
    shown = capsys.readouterr().err
    assert all(text in shown for text in ("the pump starts", "Training", "/16", "Validating"))


def test_a_notebook_shows_the_users_text_as_text():
    class Marked(Tank):
        def step(self, action):
            *result, info = super().step(action)
            return *result, {'"><b>': info["kwh"]}

    run = covertune.train(Marked, objective='"><b>', workers=0, **QUICK)
    page = run._repr_html_()
    assert html.escape('"><b>') in page
    assert html.escape((run.directory / "report.html").read_text()) in page
    assert page.count("<") == len(["pre", "/pre", "iframe", "/iframe"])


def test_follows_the_working_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    covertune.train("pendulum", out="here", **QUICK)
    assert "budget-exhausted" in covertune.load(tmp_path / "here").summary


def test_reads_the_first_version_of_its_formats(tmp_path):
    run = pickle.loads((FIXTURES / "run-1.pickle").read_bytes())
    assert run.summary.startswith("Trained pendulum in 16 episodes")
    loader = shutil.copytree(FIXTURES / "in-memory-1", tmp_path / "env") / "in_memory.py"
    scored = covertune.evaluate(run, f"py:{loader}:Pendulum_v1", episodes=10, workers=0)
    assert scored.mean_return == pytest.approx(run.validation.mean_return, rel=1e-3)
    loader.write_text(loader.read_text().replace("version=1", "version=2"))
    with pytest.raises(ValueError, match="format version 2"):
        covertune.evaluate(run, f"py:{loader}:Pendulum_v1", workers=0)
