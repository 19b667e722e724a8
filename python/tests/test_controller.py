import json
import pickle
import traceback

import pytest
from plants import Tank, np
from support import command, need

covertune = need("covertune")

SHORT = {"episodes": 24, "validation_episodes": 10}


class Pi:
    parameters = (
        {"name": "kp", "lower": 0, "upper": 10, "start": 0.2},
        {"name": "integral_gain", "lower": 0, "upper": 2, "start": 0},
    )

    def __init__(self, kp, integral_gain):
        self.kp, self.ki, self.sum = kp, integral_gain, 0.0

    def __call__(self, observation):
        self.sum -= float(observation[0])
        return np.float32([-self.kp * observation[0] + self.ki * self.sum]).clip(0, 1)


def return_of(params, seed):
    env, controller = Tank(), Pi(**params)
    observation, total = env.reset(seed=seed)[0], 0.0
    for _ in range(12):
        observation, reward, *_ = env.step(controller(observation))
        total += reward
    return total


@pytest.fixture(scope="module")
def run():
    return covertune.train(Tank(), controller=Pi, workers=2, **SHORT)


def test_tunes_a_class_from_memory(run):
    assert run.validation.mean_return > run.start_return
    assert run.validation.returns == pytest.approx([return_of(run.params, i) for i in range(10)])
    assert pickle.loads(pickle.dumps(run)).policy.params == run.params
    assert covertune.train(Tank(), controller=Pi, workers=0, **SHORT).params == run.params
    with pytest.raises(ValueError, match=r"\*\*run.params"):
        run.policy.predict([0, 0])


def test_the_command_evaluates_a_saved_run(tmp_path):
    run = covertune.train(Tank(), controller=Pi, explore="cautious", workers=0, **SHORT)
    assert run.explore == "cautious"
    returns = run.validation.returns
    run.save(tmp_path)
    del run
    printed = command("evaluate", tmp_path, "--json", "--workers=1").stdout
    assert json.loads(printed)["returns"] == returns


def test_compares_it_with_a_network(run):
    idle = covertune.train(Tank(), policy="linear", strategy="evolution", episodes=2, workers=0)
    both = covertune.compare(idle, run, Tank(), episodes=10, workers=0)
    expected = run.validation.mean_return - np.mean(idle.validation.returns[:10])
    assert (both.better, both.difference) == ("B", pytest.approx(expected))


def test_controls_an_environment_in_java():
    def push(gain):
        return lambda observation: int(observation[2] + gain * observation[3] > 0)

    push.parameters = [{"name": "gain", "lower": 0, "upper": 1}]
    options = {"controller": push, "episodes": 8, "validation_episodes": 2}
    here, there = (covertune.train("cart-pole", workers=n, **options) for n in (0, 1))
    assert here.params == there.params
    assert here.validation.mean_return > 100


@pytest.mark.parametrize("workers", [0, 1])
def test_its_exception_arrives_as_itself(workers):
    class Faulty(Pi):
        def __call__(self, observation):
            return {}["valve"]

    with pytest.raises(KeyError, match="valve") as caught:
        covertune.train(Tank, controller=Faulty, workers=workers, **SHORT)
    assert traceback.extract_tb(caught.tb)[-1].line == 'return {}["valve"]'


@pytest.mark.parametrize(
    ("controller", "message"), [(Pi(1, 0), "Pass its class"), (Tank, "no list 'parameters'")]
)
def test_refuses_what_is_no_controller(controller, message):
    with pytest.raises(ValueError, match=message):
        covertune.train(Tank, controller=controller, workers=0, **SHORT)


def test_a_session_needs_no_spaces():
    session = covertune.TrainingSession(parameters=Pi.parameters, episodes=24)
    for asked in session:
        session.tell(asked, episode_return=return_of(asked.params, asked.seed))
    first = session.history[0]
    assert (first["params_kp"], first["params_integral_gain"]) == (0.2, 0)
    assert session.policy.params == session.status().params
    assert return_of(session.policy.params, 0) > return_of({"kp": 0.2, "integral_gain": 0}, 0)
    with pytest.raises(ValueError, match="params"):
        asked.act([0, 0])
