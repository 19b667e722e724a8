import json
import pickle
import sys
import zipfile
from importlib.util import find_spec, module_from_spec
from unittest.mock import MagicMock

import pytest
from plants import Echo, Tank, gym, np, spaces
from support import FIXTURES, QUICK, command, episode_return, need, output_of

covertune = need("covertune")

BOX = spaces.Box(-1, 1, (3,))
MIXED = {"valve": spaces.Discrete(3, start=-1), "flow": spaces.Box(0, 2, (2,), np.float64)}
PLANTS = {
    "matrices": Echo(spaces.Box(-1, 1, (2, 2)), spaces.Box(-0.5, 2, (2, 3))),
    "scalars": Echo(spaces.Box(-1, 1, ()), spaces.Box(-1, 1, ())),
    "choices": Echo(spaces.Discrete(5, start=2), spaces.Discrete(3, start=4)),
    "whole": Echo(spaces.MultiDiscrete([2, 3]), spaces.Box(-3, 3, (2,), np.int32)),
    "switches": Echo(spaces.MultiBinary(3), spaces.MultiBinary(2)),
    "several": Echo(BOX, spaces.MultiDiscrete([3, 2])),
    "dict": Echo(spaces.Dict(MIXED), spaces.Dict(MIXED)),
    "tuple": Echo(spaces.Tuple(MIXED.values()), spaces.Tuple(MIXED.values())),
    "masked": Echo(BOX, spaces.Discrete(4), has_mask=True),
}


def trained(env, **options):
    return covertune.train(
        env, workers=0, **{**QUICK, "policy": "mlp:4", "episodes": 32, **options}
    )


@pytest.fixture(scope="module")
def runs():
    return {name: trained(env) for name, env in PLANTS.items()}


@pytest.fixture(scope="module")
def timed():
    options = {"constraints": "sum(kwh) <= 4", "env_args": {"max_episode_steps": 12}}
    return trained(Tank, observe=["budget", "time"], **options)


@pytest.fixture(scope="module")
def evaluation():
    """Stable-Baselines3's own code. It imports PyTorch, which is large, but never calls it."""
    with pytest.MonkeyPatch.context() as patch:
        spec = find_spec("stable_baselines3")
        if spec and not find_spec("torch"):
            # This leaves out the package's __init__.py, which imports its algorithms.
            patch.setitem(sys.modules, spec.name, module_from_spec(spec))
            for name in ("torch", "torch.nn", "stable_baselines3.common.utils"):
                patch.setitem(sys.modules, name, MagicMock())
        yield need("stable_baselines3.common.evaluation")


@pytest.mark.parametrize("name", PLANTS)
def test_repeats_the_validation_after_saving_and_pickling(runs, name, tmp_path):
    runs[name].policy.save(tmp_path / "saved.zip")
    policy = pickle.loads(pickle.dumps(covertune.Policy.load(tmp_path / "saved.zip")))
    returns = [episode_return(PLANTS[name], policy, seed) for seed in range(10)]
    assert returns == pytest.approx(runs[name].validation.returns, abs=1e-6)


@pytest.mark.parametrize("name", sorted(PLANTS.keys() - {"masked"}))
def test_stable_baselines3_evaluates_a_batch(runs, name, evaluation):
    envs = evaluation.DummyVecEnv([lambda: pickle.loads(pickle.dumps(PLANTS[name]))] * 3)
    envs.seed(0)
    returns, _ = evaluation.evaluate_policy(
        runs[name].policy, envs, 3, return_episode_rewards=True, warn=False
    )
    assert returns == pytest.approx(runs[name].validation.returns[:3], abs=1e-5)


def test_stable_baselines3_keeps_and_resets_the_state(evaluation):
    class Repeating(Tank):
        def reset(self, *, seed=None, options=None):
            return super().reset(seed=0)

    run = trained(Repeating, observe="time", env_args={"max_episode_steps": 12})
    mean, spread = evaluation.evaluate_policy(run.policy, Repeating(), 3, warn=False)
    assert (mean, spread) == pytest.approx((run.validation.mean_return, 0), abs=1e-5)


def test_observes_its_budget_and_the_time(timed):
    returns = [episode_return(Tank(), timed.policy, seed) for seed in range(10)]
    assert returns == pytest.approx(timed.validation.returns, abs=1e-6)
    with pytest.raises(ValueError, match=r"spent=\{'kwh'"):
        timed.policy.predict([0, 0])


def test_an_episode_start_resets_its_own_part_of_the_state(timed):
    batch, spent = np.zeros((2, 2)), {"kwh": [0, 0]}
    first, state = timed.policy.predict(batch, spent=spent)
    second, _ = timed.policy.predict(batch, state, [True, False], spent=spent)
    assert second[0] == first[0]
    assert second[1] != first[1]
    assert np.array_equal(timed.policy.predict(batch, state, [True, False], spent=spent)[0], second)


def test_a_mask_within_the_observation():
    class Masked(Echo):
        def observe(self):
            observation, info = super().observe()
            return {**observation, "action_mask": np.int8(info["action_mask"])}, {}

    observations = spaces.Dict(action_mask=spaces.MultiBinary(4), sensors=BOX)
    env = Masked(observations, spaces.Discrete(4), has_mask=True)
    run = trained(env)
    assert episode_return(env, run.policy, 0) == pytest.approx(run.validation.returns[0])


@pytest.mark.parametrize(
    ("name", "env_id"), [("cart-pole", "CartPole-v1"), ("pendulum", "Pendulum-v1")]
)
def test_a_policy_from_a_java_environment_acts_in_gymnasiums(name, env_id):
    run = covertune.train(name, **QUICK)
    expected = covertune.evaluate(run, env_id, episodes=10, workers=0).returns[0]
    assert episode_return(gym.make(env_id), run.policy, 0) == pytest.approx(expected)


def test_a_zip_without_spaces_takes_them_from_the_environment(runs, tmp_path):
    bare = tmp_path / "policy.zip"
    bare.write_bytes((runs["dict"].directory / "policy.zip").read_bytes())
    env = PLANTS["dict"]
    with pytest.raises(ValueError, match=r"Policy.load\(path, env\)"):
        covertune.Policy.load(bare).predict(env.observation_space.sample())
    expected = pytest.approx(runs["dict"].validation.returns[0])
    assert episode_return(env, covertune.Policy.load(bare, env), 0) == expected
    assert episode_return(env, covertune.Policy.load(runs["dict"].directory), 0) == expected
    with pytest.raises(ValueError, match="5 outputs"):
        covertune.Policy.load(bare, Tank()).predict([0, 0])


def test_exports_what_the_command_does(runs, tmp_path):
    run = runs["matrices"]
    (tmp_path / "ours").mkdir()
    run.policy.export(tmp_path / "ours/policy.c")
    command("export-policy", run.directory, "--format=c", "--out", tmp_path / "policy.c")
    assert (tmp_path / "ours/policy.c").read_text() == (tmp_path / "policy.c").read_text()
    pickle.loads(pickle.dumps(run.policy)).export(tmp_path / "policy.onnx", precision="double")
    assert b"observation" in (tmp_path / "policy.onnx").read_bytes()
    with pytest.raises(ValueError, match="--format"):
        run.policy.export(tmp_path / "policy.txt")


@pytest.mark.parametrize(
    ("name", "observation", "options", "message"),
    [
        ("several", [1, 2], {}, "observations of 3 numbers"),
        ("several", [[1, 2, 3], [1]], {}, "rows of one length"),
        ("several", [0, np.nan, 0], {}, "NaN"),
        ("several", [0, 0, 0], {"action_masks": [1] * 5}, "without a mask"),
        ("masked", [0, 0, 0], {"action_masks": [1, 1]}, "4 choices"),
        ("choices", 0, {}, "outside 2 to 6"),
        ("dict", {"valve": 0}, {}, "flow"),
    ],
)
def test_refuses_a_wrong_observation(runs, name, observation, options, message):
    with pytest.raises(ValueError, match=message):
        runs[name].policy.predict(observation, **options)


def test_refuses_a_damaged_or_newer_file(tmp_path):
    file = tmp_path / "policy.zip"
    file.write_text("no zip")
    with pytest.raises(ValueError, match="is damaged"):
        covertune.Policy.load(file)
    with zipfile.ZipFile(file, "w") as newer:
        newer.writestr("covertune.json", json.dumps({"version": 99, "name": "linear"}))
    with pytest.raises(ValueError, match="format version 99"):
        covertune.Policy.load(file)


def test_the_first_versions_of_its_files_run_with_numpy_alone():
    code = """
        import pickle, subprocess, sys
        for absent in ("gymnasium", "cloudpickle", "tqdm"):
            sys.modules[absent] = None
        subprocess.Popen = None
        import covertune
        with open(sys.argv[1], "rb") as file:
            policies = [pickle.load(file), covertune.Policy.load(sys.argv[2])]
        for policy in policies:
            action, _ = policy.predict({"valve": 1, "flow": [0.5, 1.5]})
            print(action["valve"], *action["flow"].round(4))
    """
    printed = output_of(code, FIXTURES / "policy-1.pickle", FIXTURES / "policy-1.zip")
    assert printed.splitlines() == ["-1 0.0 0.0"] * 2
