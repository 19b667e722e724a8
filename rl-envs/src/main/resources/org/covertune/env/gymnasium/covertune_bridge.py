"""Serves one Gymnasium-style environment to Covertune over standard input and output.

A message is two little-endian 32-bit lengths, a JSON header and an array of float64. A step is
sent as: reward, terminated, truncated, the number of signals, a name's index and a value for each
signal, and the observation. In an episode each step follows its action.
"""

from __future__ import annotations

import ast
import atexit
import contextlib
import faulthandler
import inspect
import json
import math
import os
import random
import select
import signal
import struct
import sys
import time
import traceback
import types
from array import array
from collections.abc import Callable
from typing import Any

GREETING = b"\0covertune-bridge\0"
HEARTBEAT_SECONDS = 0.1
LENGTHS = struct.Struct("<ii")

Header = dict[str, Any]
Function = Callable[[Any], Any]

# Imported by open_env, once a failure can be reported and stray prints are harmless.
np: Any = None


class InputError(Exception):
    """The user named something that is not there or cannot be used."""


class ContractError(Exception):
    """The environment returned something that no version of the Gym API allows."""


class Channel:
    """Takes the two pipes for itself, so that not even C code can print into them."""

    def __init__(self) -> None:
        self.reader = os.fdopen(os.dup(0), "rb")
        self.writer = os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)

    def greet(self) -> None:
        self.writer.write(GREETING)
        self.writer.flush()

    def receive(self) -> tuple[Header, array[float]]:
        lengths = self.reader.read(LENGTHS.size)
        if not lengths:
            return {"type": "close"}, array("d")
        text_size, count = LENGTHS.unpack(lengths)
        return json.loads(self.reader.read(text_size)), array("d", self.reader.read(8 * count))

    def send(self, header: Header, numbers: array[float] | None = None) -> None:
        text = json.dumps(header).encode()
        numbers = numbers or array("d")
        self.writer.write(LENGTHS.pack(len(text), len(numbers)) + text + numbers.tobytes())
        self.writer.flush()


def start_guard(channel: Channel) -> None:
    """Forks a process that kills ours, and all that it started, once Java or we have died.

    A thread could not do this while C code hangs and holds the interpreter's lock.
    """
    with contextlib.suppress(PermissionError):
        os.setsid()
    bridge = os.getpid()
    guard = os.fork()
    if guard == 0:
        try:
            for descriptor in (1, 2, channel.writer.fileno()):
                os.close(descriptor)
            hang_up = select.poll()
            hang_up.register(channel.reader, select.POLLHUP)
            while os.getppid() == bridge and not hang_up.poll(200):
                pass
        finally:
            os.killpg(bridge, signal.SIGKILL)

    def stop_group() -> None:
        if os.getpid() == bridge:
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
            os.killpg(bridge, signal.SIGTERM)
            os.waitpid(guard, 0)

    atexit.register(stop_group)


def parse_argument(text: str) -> Any:
    """Reads 3, 0.5, true, None or [1, 2] as such, and anything else as text."""
    parsers: list[Function] = [json.loads, ast.literal_eval]
    for parse in parsers:
        with contextlib.suppress(ValueError, SyntaxError, TypeError):
            return parse(text)
    return text


def make_registered(env_id: str, args: dict[str, Any]) -> tuple[Any, int | None]:
    """Returns the environment and its time limit, without wrappers that expect five values."""
    import gymnasium

    try:
        env = gymnasium.make(env_id, -1, **{"disable_env_checker": True, **args})
    except gymnasium.error.Error as error:
        raise InputError(f"Gymnasium cannot make '{env_id}': {error}") from None
    except TypeError as error:
        if "unexpected keyword argument" not in str(error):
            raise
        raise InputError(f"'{env_id}' does not take these arguments: {error}") from None
    spec: Any = env.unwrapped.spec
    return env, gymnasium.spec(spec.id).max_episode_steps


def make_from_file(path: str, name: str, args: dict[str, Any], limit: int | None) -> Any:
    directory, file_name = os.path.split(path)
    sys.path.insert(0, directory)
    module = types.ModuleType(file_name.removesuffix(".py"))
    module.__file__ = path
    sys.modules.setdefault(module.__name__, module)
    with open(path, "rb") as source:
        exec(compile(source.read(), path, "exec", dont_inherit=True), vars(module))
    factory = getattr(module, name, None)
    if not callable(factory):
        defined = [
            key
            for key, value in vars(module).items()
            if callable(value) and getattr(value, "__module__", None) == module.__name__
        ]
        raise InputError(
            f"{file_name} has no class or function '{name}'. "
            f"It defines: {', '.join(defined) or 'none'}"
        )
    with contextlib.suppress(ValueError):  # Compiled classes may have no signature.
        signature = inspect.signature(factory)
        if limit and "max_episode_steps" in signature.parameters:
            args = {**args, "max_episode_steps": limit}
        try:
            signature.bind(**args)
        except TypeError as error:
            raise InputError(f"{name}{signature}: {error}. Check --env-arg.") from None
    return factory(**args)


def kind_of(space: Any) -> str:
    """Goes by class names, so that the spaces of the old gym package work too."""
    known = ("Box", "Discrete", "Dict", "Tuple", "MultiDiscrete", "MultiBinary")
    return next((base.__name__ for base in type(space).__mro__ if base.__name__ in known), "")


def read_space(space: Any, bounds: array[float]) -> tuple[Header, Function]:
    """Returns a space's description and its flattening function, and appends its boxes' bounds."""
    kind = kind_of(space)
    if kind == "Box":
        return read_box(np.ravel(space.low), np.ravel(space.high), bounds)
    if kind == "MultiBinary":
        size = math.prod(space.shape)
        return read_box(np.zeros(size), np.ones(size), bounds)
    if kind == "Discrete":
        return read_discrete(int(space.n), int(getattr(space, "start", 0)))
    if kind == "MultiDiscrete":
        counts = np.ravel(space.nvec).tolist()
        starts = np.ravel(getattr(space, "start", [0] * len(counts))).tolist()
        header, flatten = read_parts(list(enumerate(map(read_discrete, counts, starts))), "Tuple")
        return header, lambda value: flatten(np.ravel(value))
    if kind in ("Dict", "Tuple"):
        parts = space.spaces.items() if kind == "Dict" else enumerate(space.spaces)
        return read_parts([(key, read_space(part, bounds)) for key, part in parts], kind)
    raise InputError(
        f"The space {space!r} is not supported. Use Box, Discrete, MultiDiscrete, MultiBinary, "
        "or a Dict or Tuple of these."
    )


def read_box(low: Any, high: Any, bounds: array[float]) -> tuple[Header, Function]:
    bounds.extend(map(float, [*low, *high]))
    size, float64 = len(low), np.dtype(np.float64)

    def flatten(value: Any) -> Any:
        flat = np.asarray(value, float64)
        if flat.ndim != 1:
            flat = flat.ravel()
        if len(flat) != size:
            raise ValueError(f"{len(flat)} numbers for a Box of {size}")
        return flat

    return {"kind": "Box", "size": size}, flatten


def read_discrete(count: int, start: int) -> tuple[Header, Function]:
    def flatten(value: Any) -> Any:
        choice = np.asarray(value).item()
        if choice != choice:  # A NaN fails its episode, like a NaN in a Box.
            return np.full(count, math.nan)
        if choice not in range(start, start + count):
            raise ValueError(f"{choice!r} is outside {start} to {start + count - 1}")
        one_hot = np.zeros(count)
        one_hot[int(choice) - start] = 1
        return one_hot

    return {"kind": "Discrete", "n": count, "start": start}, flatten


def read_parts(
    parts: list[tuple[Any, tuple[Header, Function]]], kind: str
) -> tuple[Header, Function]:
    def flatten(value: Any) -> Any:
        if kind == "Tuple" and len(value) != len(parts):
            raise ValueError(f"{len(value)} parts in place of {len(parts)}")
        return np.concatenate([flatten_part(value[key]) for key, (_, flatten_part) in parts])

    keys = [str(key) for key, _ in parts]
    return {"kind": kind, "keys": keys, "parts": [header for _, (header, _) in parts]}, flatten


def as_number(value: Any) -> float | None:
    """Returns the one real number that a value holds, be it an array's or a tensor's."""
    if isinstance(value, (float, int)):
        return value
    if hasattr(value, "item") and math.prod(getattr(value, "shape", ())) == 1:
        item = value.item()
        if isinstance(item, (float, int)):
            return item
    return None


def as_five_values(result: Any) -> tuple[Any, ...]:
    """Translates what step returns in the old API and in Safety-Gymnasium."""
    size = len(result) if isinstance(result, (tuple, list)) else 0
    info = dict(result[-1]) if size and isinstance(result[-1], dict) else {}
    if size == 4:
        truncated = info.pop("TimeLimit.truncated", False)
        return *result[:2], result[2] and not truncated, truncated, info
    if size == 5:
        return tuple(result)
    if size == 6:
        return *result[:2], *result[3:5], {**info, "cost": result[2]}
    raise ContractError(
        "step must return (observation, reward, terminated, truncated, info), "
        f"but returned {result!r:.200}"
    )


def softmax(scores: Any) -> Any:
    weights = np.exp(scores - scores.max())
    return weights / weights.sum()


def read_network(header: Header, numbers: array[float]) -> Function:
    """Returns the function from a flat observation to a dense policy's scaled outputs."""
    activations: dict[str, Function | None] = {
        "IDENTITY": None,
        "TANH": np.tanh,
        "RELU": lambda x: np.maximum(x, 0.0),
        "SIGMOID": lambda x: 0.5 + 0.5 * np.tanh(0.5 * x),
        "SOFTMAX": softmax,
    }
    rest, size = np.frombuffer(numbers), header["inputs"]
    layers = []
    for outputs, activation in header["layers"]:
        end = outputs * size
        weights, bias = rest[:end].reshape(outputs, size), rest[end : end + outputs]
        layers.append((weights.dot, bias, activations[activation]))
        rest, size = rest[end + outputs :], outputs
    scaling = (rest[:size], rest[size:]) if len(rest) else None

    def network(x: Any) -> Any:
        for multiply, bias, activation in layers:
            x = multiply(x) + bias
            if activation:
                x = activation(x)
        return x * scaling[0] + scaling[1] if scaling else x

    return network


class DiscreteActions:
    def __init__(self, space: Any) -> None:
        self.start = int(getattr(space, "start", 0))

    def choose(self, outputs: Any) -> list[float]:
        scores = outputs.tolist()
        return [math.nan if math.isnan(sum(scores)) else self.start + scores.index(max(scores))]

    def typed(self, action: list[float]) -> Any:
        return int(action[0])


class BoxActions:
    def __init__(self, space: Any) -> None:
        self.dtype, self.shape = space.dtype, space.shape
        self.low, self.high = np.ravel(space.low), np.ravel(space.high)
        self.safe_low, self.safe_high = float(self.low.max()), float(self.high.min())
        self.is_plain = self.dtype.kind == "f" and len(self.shape) == 1

    def choose(self, outputs: Any) -> list[float]:
        action: list[float] = outputs.tolist()
        # Looking is much cheaper than clipping, which is seldom needed.
        for value in action:
            if not self.safe_low <= value <= self.safe_high:
                action = np.minimum(np.maximum(outputs, self.low), self.high).tolist()
                break
        return action

    def typed(self, action: list[float]) -> Any:
        if self.is_plain:
            return np.array(action, self.dtype)
        values = action if self.dtype.kind == "f" else np.rint(action)
        return np.array(values, self.dtype).reshape(self.shape)


def actions_of(space: Any) -> DiscreteActions | BoxActions:
    """Returns what turns outputs into an action as floats, and these into the space's own type."""
    if kind_of(space) not in ("Box", "Discrete"):
        raise InputError(f"The action space must be a Box or a Discrete, not {space!r}")
    return BoxActions(space) if kind_of(space) == "Box" else DiscreteActions(space)


class Adapter:
    """Gives every generation of the Gym API one shape, and records what it returns as numbers."""

    def __init__(self, env: Any, limit: int | None) -> None:
        for needed in ("observation_space", "action_space", "reset", "step"):
            if getattr(env, needed, None) is None:
                raise InputError(f"{env!r} is not an environment: it has no {needed}")
        self.env = env
        self.limit = limit
        self.steps = 0
        self.signals: dict[Any, int] = {}
        self.actions = actions_of(env.action_space)
        self.bounds = array("d")
        observations, self.flatten = read_space(env.observation_space, self.bounds)
        actions, _ = read_space(env.action_space, self.bounds)
        self.spaces = {"type": "spaces", "observations": observations, "actions": actions}
        parameters = inspect.signature(env.reset).parameters.values()
        self.takes_seed = any(
            each.name == "seed" or (each.kind is each.VAR_KEYWORD and not self.has_seed_method())
            for each in parameters
        )

    def has_seed_method(self) -> bool:
        return callable(getattr(self.env, "seed", None))

    def observe(self, value: Any) -> Any:
        try:
            return self.flatten(value)
        except (ValueError, TypeError, LookupError) as error:
            raise ContractError(
                f"The observation {value!r:.200} is outside the observation space "
                f"{self.env.observation_space!r:.200} ({error!r})"
            ) from None

    def reset(self, seed: int) -> Any:
        self.steps = 0
        if self.takes_seed:
            result = self.env.reset(seed=seed)
        else:
            # Environments of the old API draw from their own seed() or from the global generators.
            random.seed(seed)
            np.random.seed(seed % 2**32)
            if self.has_seed_method():
                self.env.seed(seed % 2**32)
            result = self.env.reset()
        if not (isinstance(result, tuple) and len(result) == 2 and isinstance(result[1], dict)):
            return self.observe(result)
        try:
            return self.observe(result[0])
        except ContractError:
            if kind_of(self.env.observation_space) != "Tuple":
                raise
            return self.observe(result)  # A bare observation that looks like (observation, info).

    def step(self, action: list[float], out: array[float]) -> tuple[Any, float, bool]:
        """Appends the step up to its observation. Returns that, the reward and whether it ended."""
        result = self.env.step(self.actions.typed(action))
        if type(result) is not tuple or len(result) != 5:
            result = as_five_values(result)
        observation, reward, terminated, truncated, info = result
        if not isinstance(reward, float) and (reward := as_number(reward)) is None:
            raise ContractError(f"The reward must be one number, but is {result[1]!r:.200}")
        self.steps += 1
        terminated, truncated = bool(terminated), bool(truncated) or self.steps == self.limit
        record = [reward, terminated, truncated, 0]
        if isinstance(info, dict) and info:
            for key, value in info.items():
                number = value if isinstance(value, float) else as_number(value)
                if number is not None:
                    record += (self.signals.setdefault(key, len(self.signals)), number)
                    record[3] += 1
        out.fromlist(record)
        return self.observe(observation), reward, terminated or truncated

    def run_episode(
        self, request: Header, numbers: array[float], out: array[float], channel: Channel
    ) -> str | None:
        """Appends the start and every step, and returns what was not finite, if anything."""
        network, choose = read_network(request, numbers), self.actions.choose
        with_observations, max_steps = request["observations"], request["maxSteps"]
        last_heartbeat = time.monotonic()
        observation, reward, ended = self.reset(request["seed"]), 0.0, False
        while True:
            values = observation.tolist()
            if with_observations:
                out.fromlist(values)
            # One sum clears all the numbers at once, unless it overflows.
            if not math.isfinite(sum(values, float(reward))):
                if not math.isfinite(reward):
                    return f"the reward was not finite at step {self.steps}"
                if not all(map(math.isfinite, values)):
                    return f"the observation was not finite at step {self.steps}"
            if ended or self.steps >= max_steps:
                return None
            # Heartbeats let Java time each step, however long the whole episode takes.
            now = time.monotonic()
            if now - last_heartbeat > HEARTBEAT_SECONDS:
                channel.send({"type": "alive"})
                last_heartbeat = now
            action = choose(network(observation))
            if not math.isfinite(sum(action)):
                return f"the policy's action was not finite at step {self.steps + 1}"
            out.fromlist(action)
            observation, reward, ended = self.step(action, out)

    def answer(self, request: Header, numbers: array[float], channel: Channel) -> None:
        out = array("d")
        failure = None
        if request["type"] == "reset":
            out.frombytes(self.reset(request["seed"]).tobytes())
        elif request["type"] == "step":
            observation, _, _ = self.step(numbers.tolist(), out)
            out.frombytes(observation.tobytes())
        else:
            failure = self.run_episode(request, numbers, out, channel)
        channel.send(
            {"type": "done", "signals": [*map(str, self.signals)], "failure": failure}, out
        )


def open_env(request: Header) -> Adapter:
    global np
    import numpy

    np = numpy
    args = {key: parse_argument(text) for key, text in request["args"].items()}
    limit = request["limit"] or None
    if "file" in request:
        return Adapter(make_from_file(request["file"], request["name"], args, limit), limit)
    # Gymnasium imports the module of an id like "module:Name-v0", which may lie right here.
    sys.path.append(os.getcwd())
    env, registered_limit = make_registered(request["name"], args)
    return Adapter(env, limit or registered_limit)


def describe(error: BaseException) -> Header:
    """Words an error for the user, with a traceback that holds only their own frames."""
    if isinstance(error, (InputError, ContractError)):
        return {"type": "error", "input": isinstance(error, InputError), "message": str(error)}
    frames = error.__traceback__
    while frames and frames.tb_frame.f_globals is globals():
        frames = frames.tb_next
    trace = "".join(traceback.format_exception(type(error), error, frames)).rstrip()
    if isinstance(error, ModuleNotFoundError):
        message = (
            f"The environment needs the module '{error.name}', which {sys.executable} lacks. "
            "Install its package there with pip, or choose another interpreter with --python."
        )
        return {"type": "error", "input": True, "message": f"{message}\n{trace}"}
    return {"type": "error", "input": False, "message": f"The environment raised:\n{trace}"}


def main() -> None:
    channel = Channel()
    if sys.platform != "win32":
        start_guard(channel)
        # Java ends a hung environment with SIGTERM, and shows the user where it was.
        faulthandler.register(signal.SIGTERM, all_threads=False, chain=True)
    faulthandler.enable(all_threads=False)
    channel.greet()
    adapter = None
    while True:
        group = [channel.receive()]
        while group[-1][0].get("more"):
            group.append(channel.receive())
        if group[-1][0]["type"] == "close":
            break
        try:
            if adapter is None:
                adapter = open_env(group[0][0])
                channel.send(adapter.spaces, adapter.bounds)
            else:
                for request, numbers in group:
                    adapter.answer(request, numbers, channel)
        except BaseException as error:  # Even sys.exit() in the user's code gets its traceback.
            channel.send(describe(error))
    if adapter and hasattr(adapter.env, "close"):
        adapter.env.close()


if __name__ == "__main__":
    main()
