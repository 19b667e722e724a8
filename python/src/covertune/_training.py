"""The commands that run episodes, for environments and controllers that Python has in memory."""

from __future__ import annotations

import contextlib
import json
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from . import _spaces
from ._command import Command
from ._hosting import hosting
from ._naming import Names, as_argument
from ._policy import Policy, StrPath
from ._progress import Progress
from ._records import Comparison, Validation
from ._run import Front, NotMetError, Run, Scratch, Stored, files_of

Kind = TypeVar("Kind", bound=Stored)


def train(
    env: Any,
    *,
    policy: str | StrPath | Policy | None = None,
    controller: Callable[..., Any] | str | None = None,
    constraints: str | Sequence[str] = (),
    episodes: int | None = None,
    seed: int | None = None,
    out: StrPath | None = None,
    workers: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Run:
    """Tunes a policy for the best mean return under constraints, and validates it.

    Args:
        env: An environment, a class or function that makes one, a Gymnasium id, or any name that
            the command takes.
        policy: "linear", "mlp:8", "auto", or a policy or its file to start from.
        controller: Your own controller's class, whose `parameters` are tuned in place of a policy.
        constraints: Limits such as "sum(kwh) <= 85".
        episodes: The budget.
        seed: The seed of the search and of its episodes.
        out: The run's directory. The same call resumes the run there. By default it is temporary.
        workers: How many processes run copies of the environment. With 0, or if the environment
            cannot be pickled, it runs in this process. The result does not depend on it.
        progress: Whether to show a bar. By default, terminals and notebooks get one.
        options: Any other option of `covertune train`, such as strategy="evolution",
            validation_episodes=200, env_args={"g": 9.81} or explore="cautious".

    Raises:
        ValueError: The input is wrong. An exception of the environment's arrives as itself.
    """
    given = {"policy": policy, "constraints": constraints, "episodes": episodes, "seed": seed}
    options.update(given, controller=controller, workers=workers)
    return store(Run, "train", env, out, progress, options)


def front(
    env: Any, cost: str, *, out: StrPath | None = None, progress: bool | None = None, **options: Any
) -> Front:
    """Spends one budget on the whole trade-off between the return and a cost like "sum(effort)".

    The other arguments are those of `train`.
    """
    return store(Front, "front", env, out, progress, {"cost": cost, **options})


def evaluate(
    trained: Stored | Policy | StrPath,
    env: Any = None,
    *,
    progress: bool | None = None,
    **options: Any,
) -> Validation:
    """Scores a run's policy on unseen seeds, by default in the environment of its training.

    The options are those of `covertune evaluate`, such as episodes=400.
    """
    scratch = Scratch()
    source = on_disk(trained, scratch.path / "given")
    command = run("evaluate", [source], env, scratch.path, progress, {**options, "json": True})
    validation = Validation(json.loads(command.output))
    if command.status:
        raise NotMetError(command.message(), validation)
    return validation


def compare(
    a: Stored | Policy | StrPath,
    b: Stored | Policy | StrPath,
    env: Any = None,
    *,
    progress: bool | None = None,
    **options: Any,
) -> Comparison:
    """Runs two policies on the same seeds. The options are those of `covertune compare`."""
    scratch = Scratch()
    both = [on_disk(a, scratch.path / "a"), on_disk(b, scratch.path / "b")]
    command = run("compare", both, env, scratch.path, progress, {**options, "json": True})
    return Comparison(json.loads(command.output))


def on_disk(trained: Any, folder: Path) -> Any:
    """Returns the path by which the command knows a run or a policy, and anything else as it is."""
    if isinstance(trained, Stored):
        trained = trained.policy
    return trained._on_disk(folder) if isinstance(trained, Policy) else trained


def store(
    kind: type[Kind],
    name: str,
    env: Any,
    out: StrPath | None,
    progress: bool | None,
    options: Mapping[str, Any],
) -> Kind:
    if env is None:
        raise ValueError("The environment is None. Does the function that makes it return it?")
    scratch = Scratch()
    directory = scratch.path if out is None else Path(out).absolute()
    start = on_disk(options.get("policy"), scratch.path / "start")
    options = {**options, "policy": start, "out": out or directory, "json": False}
    try:
        command = run(name, [], env, directory, progress, options)
    except KeyboardInterrupt:
        if out is None and (directory / "study.db").exists():
            scratch.keep()
            print(f"To resume, repeat the call with out={str(directory)!r}.", file=sys.stderr)
        raise
    if spaces := command.spaces():
        (directory / _spaces.FILE).write_text(spaces)
    summary = command.output
    if out is None:
        summary = summary.replace(
            f"  {directory}\n", "  temporary; pass out=DIR, or call save(DIR)\n"
        )
    result = kind(files_of(directory), summary, directory, scratch if out is None else None)
    if command.status:
        raise NotMetError(command.message(), result)
    return result


def run(
    name: str,
    operands: list[Any],
    env: Any,
    directory: Path,
    progress: bool | None,
    given: Mapping[str, Any],
) -> Command:
    """The environment is the operand of a command that has no other, and else its --env."""
    names, options = Names(directory), dict(given)
    command = Command(Progress(progress), classes=names.classes)
    try:
        if env is not None and operands:
            options["env"] = names.of_environment(env)
        elif env is not None:
            operands = [names.of_environment(env)]
        if options.get("controller") is not None:
            options["controller"] = names.of_controller(options["controller"])
        if names.members:
            options.setdefault("python", sys.executable)
        for key in ("env_args", "env_arg"):
            if isinstance(options.get(key), Mapping):
                options[key] = {
                    each: as_argument(each, options[key][each]) for each in options[key]
                }
        with contextlib.ExitStack() as stack:
            if runs_here(names, options.get("workers"), command.progress):
                options["workers"] = 1
                command.host = stack.enter_context(hosting(names.members, env))
            return command.run(name, operands, options)
    except Exception:
        names.discard()
        raise


def runs_here(names: Names, workers: int | None, progress: Progress) -> bool:
    if workers == 0 or names.obstacle is None:
        return workers == 0
    reason = f"The workers cannot have copies ({names.obstacle})"
    if workers not in (None, 1):
        raise ValueError(
            f"{reason}. Pass a class or a function that makes the environment, or workers=0 to "
            "run it in this process."
        ) from names.obstacle
    progress.note(f"{reason}, so the episodes run in this process, one at a time.")
    return True
