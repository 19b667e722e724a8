import json

import pytest
from plants import Echo, Tank, np, spaces
from support import QUICK, ROOT, command, episode_return, need

covertune = need("covertune")

LIMIT = "sum(kwh) <= 4"


def play(env, asked):
    observations, actions, rewards, infos = [env.reset(seed=asked.seed)[0]], [], [], []
    over = False
    while not over:
        spent = {"kwh": sum(info.get("kwh", 0) for info in infos)}
        actions.append(asked.act(observations[-1], spent=spent))
        observation, reward, _, over, info = env.step(actions[-1])
        observations.append(observation)
        rewards.append(reward)
        infos.append(info)
    return observations, actions, rewards, infos


def finished(env, **task):
    session = covertune.TrainingSession(env, **task)
    for asked in session:
        session.tell(asked, *play(env, asked))
    assert session.done
    return session


def unbounded_tank():
    env = Tank()
    env.observation_space = spaces.Box(-np.inf, np.inf, (2,))
    return env


MIXED = spaces.Dict(valve=spaces.Discrete(3, start=-1), flow=spaces.Box(0, 2, (2,)))


@pytest.mark.parametrize(
    ("env", "task"),
    [
        (Tank(), {"constraints": LIMIT, "observe": "budget"}),
        (unbounded_tank(), {}),  # Its first episodes have action noise.
        (Echo(MIXED, MIXED), {}),
        (Echo(spaces.Discrete(3), spaces.MultiDiscrete([2, 3])), {}),
    ],
)
def test_finds_the_policy_of_train(env, task):
    session = finished(env, **QUICK, **task)
    run = covertune.train(env, workers=0, **QUICK, **task)
    assert session.policy.parameters == pytest.approx(run.parameters)
    seeds = [row["seed"] for row in session.history if row["validation"]]
    expected = [episode_return(env, run.policy, seed) for seed in seeds]
    assert len(expected) == 10
    assert session.status().validation.returns == pytest.approx(expected)
    observation = env.reset(seed=0)[0]
    actions = [
        each.predict(observation, spent={"kwh": 0})[0] for each in (session.policy, run.policy)
    ]
    assert repr(actions[0]) == repr(actions[1])


def test_takes_every_form_and_pandas_takes_the_history():
    session = covertune.TrainingSession(
        {"low": [-1], "high": [1]}, {"choices": 2}, constraints=[LIMIT, "max(amps[1]) <= 9"]
    )
    assert session.policy is None
    first, second, third, fourth = session.ask(4)
    steps = np.zeros((3, 1)), np.array([0, 1]), np.array([1.0, 2.0])
    signals = {"kwh": [None, 2], "amps": np.array([[1, 5], [2, 7]]), "label": ["a", "b"]}
    session.tell(first, *steps, signals)
    session.tell(second.number, episode_return=4, measures=[1, 2])
    session.tell(third, failed="the stop was pressed")
    session.tell(None, *steps, signals)
    session.give_back(fourth)
    assert session.ask().number == fourth.number
    assert session.status().logs == 1
    table = need("pandas").DataFrame(session.history)
    assert table[["return", "sum(kwh)", "max(amps[1])"]][:2].values.tolist() == [
        [3, 2, 7],
        [4, 1, 2],
    ]
    assert table.failed[2] == "the stop was pressed"


def test_shares_a_directory_with_the_command(tmp_path):
    env = Tank()
    with covertune.TrainingSession(env, out=tmp_path, **QUICK) as session:
        asked = session.ask()
        session.tell(asked, *play(env, asked))
        untold = session.ask()
    line = json.loads(command("ask", tmp_path).stdout)
    assert (line["episode"], line["seed"]) == (untold.number, untold.seed)
    with covertune.TrainingSession.open(tmp_path) as opened:
        opened.tell(untold, *play(env, untold))
        opened.set_budget(20)
    with covertune.TrainingSession(
        env, out=tmp_path, policy="linear", strategy="evolution"
    ) as same:
        assert (same.status().episodes, same.status().budget) == (2, 20)


def test_reads_a_task_file():
    session = covertune.TrainingSession(ROOT / "examples/rig/task.toml")
    assert session.status().budget == 30


@pytest.mark.parametrize(
    ("index", "value", "message"),
    [
        (0, np.zeros((12, 2)), "'observations' has 12 entries, but there are 12 actions"),
        (0, np.zeros((13, 3)), "an observation of this task has 2"),
        (0, [[0, 0], [0]], "rows of one length"),
        (1, np.full((12, 1), 2.5), "outside the bounds"),
        (2, [np.nan] * 12, r"rewards\[0\]"),
        (3, (), "the task needs 'kwh'"),
        (3, {"kwh": [np.nan] * 12}, "signals.kwh"),
        (3, {"kwh": [1.0]}, "'kwh' has 1 entries"),
        (3, {"kwh": 3}, "at each step"),
    ],
)
def test_a_wrong_tell_loses_nothing(index, value, message):
    session = covertune.TrainingSession(Tank(), constraints=LIMIT, **QUICK)
    asked = session.ask()
    steps = play(Tank(), asked)
    with pytest.raises(ValueError, match=message):
        session.tell(asked, *steps[:index], value, *steps[index + 1 :])
    session.tell(asked, *steps)
    assert session.status().episodes == 1


def test_refuses_a_wrong_task():
    with pytest.raises(ValueError, match="Did you mean 'episodes'"):
        covertune.TrainingSession(Tank(), episods=5)
    with pytest.raises(ValueError, match="The action space is Text"):
        covertune.TrainingSession(Tank().observation_space, spaces.Text(4))
