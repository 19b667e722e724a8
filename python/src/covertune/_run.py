"""What `train` and `front` return."""

from __future__ import annotations

import html
import json
import os
import shutil
import tempfile
import weakref
from pathlib import Path
from typing import Any, ClassVar

from . import _policy, _spaces
from ._command import Command
from ._policy import Policy, StrPath
from ._records import Judged, Record, Validation

RESULT = "result.json"
REPORT = "report.html"
RESULT_VERSION = 1
PICKLE_VERSION = 1


class Scratch:
    """A temporary directory, which goes with the last object that refers to it."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="covertune-"))
        self.removal = weakref.finalize(self, self.remove, self.path, os.getpid())

    @staticmethod
    def remove(path: Path, owner: int) -> None:
        if os.getpid() == owner:  # A forked process leaves it to its parent.
            shutil.rmtree(path, ignore_errors=True)

    def keep(self) -> None:
        self.removal.detach()


class Stored(Record):
    """The fields of result.json, with the policy in place of its name, and the run's files."""

    policy: Policy
    directory: Path | None
    """Where the command finds the run. It is None after unpickling."""
    environment: str
    episodes: int
    params: dict[str, Any] | None
    """The values for your own controller, if that was tuned. A choice is text."""

    def __init__(
        self,
        files: dict[str, bytes],
        summary: str | None,
        directory: Path | None = None,
        scratch: Scratch | None = None,
    ) -> None:
        result = json.loads(files[RESULT])
        _spaces.require_version(RESULT, result["version"], RESULT_VERSION)
        super().__init__(result)
        self._files, self._summary, self._scratch = files, summary, scratch
        self.directory = directory
        self.policy = self._policy(_policy.FILE)
        self.params = self.policy.params

    def _policy(self, name: str) -> Policy:
        spaces = self._files[_spaces.FILE].decode() if _spaces.FILE in self._files else None
        file = self.directory / name if self.directory else None
        return Policy(self._files[name], spaces, file, self._scratch)

    @property
    def summary(self) -> str:
        """What the command prints."""
        if self._summary is None:
            self._summary = Command().run("status", [self.directory], {}).output
        return self._summary.rstrip()

    def save(self, directory: StrPath) -> None:
        """Copies the run into a new directory, where `out=` and the command can go on with it."""
        if self.directory is None:
            raise ValueError("An unpickled run has no record of its episodes. Save its policy.")
        target = Path(directory).absolute()
        if target.exists() and any(target.iterdir()):
            raise ValueError(f"{target} is not empty. Choose another directory.")
        shutil.copytree(self.directory, target, dirs_exist_ok=True)
        result = json.loads((target / RESULT).read_bytes())
        for owner, key in [(result["environmentSpec"] or {}, "name"), (result, "controller")]:
            if owner.get(key):
                owner[key] = owner[key].replace(f"py:{self.directory}", f"py:{target}", 1)
        (target / RESULT).write_text(json.dumps(result, indent=2))

    def __repr__(self) -> str:
        return self.summary

    def _repr_html_(self) -> str:
        """The report gets a frame of its own, from which its scripts cannot reach the notebook."""
        shown = f"<pre>{html.escape(self.summary)}</pre>"
        if REPORT in self._files:
            page = html.escape(self._files[REPORT].decode())
            shown += (
                '<iframe title="Report" sandbox="allow-scripts" '
                f'style="width: 100%; height: 640px; border: 0" srcdoc="{page}"></iframe>'
            )
        return shown

    def __getstate__(self) -> dict[str, Any]:
        return {"version": PICKLE_VERSION, "files": self._files, "summary": self.summary}

    def __setstate__(self, state: dict[str, Any]) -> None:
        _spaces.require_version("The pickled run", state["version"], PICKLE_VERSION)
        type(self).__init__(self, state["files"], state["summary"])


class Run(Stored):
    """A trained policy, how it did on unseen seeds, and how it was found."""

    _kinds: ClassVar = {"validation": Validation}

    validation: Validation


class FrontPoint(Judged):
    """One policy of a front."""

    policy: Policy
    cost: float
    cost_standard_error: float
    mean_return: float
    standard_error: float
    validation: Validation


class Front(Stored):
    """Policies from the cheapest to the best. `policy` is the best that has the best verdicts."""

    _kinds: ClassVar = {"front": FrontPoint}

    points: list[FrontPoint]

    def __init__(
        self,
        files: dict[str, bytes],
        summary: str | None,
        directory: Path | None = None,
        scratch: Scratch | None = None,
    ) -> None:
        super().__init__(files, summary, directory, scratch)
        self.points = self.front
        for point in self.points:
            point.policy = self._policy(point.to_dict()["policy"])


class NotMetError(RuntimeError):
    """`require_met` was given, and a verdict is not met. `result` is what the call had found."""

    def __init__(self, message: str, result: Any = None) -> None:
        super().__init__(message)
        self.result = result


def files_of(directory: Path) -> dict[str, bytes]:
    files = [directory / name for name in (RESULT, REPORT, _spaces.FILE)]
    files += directory.glob("policy*.zip")
    return {file.name: file.read_bytes() for file in files if file.exists()}


def load(directory: StrPath) -> Run | Front:
    """Reads a finished run, from Python or from the command. Its policies need no Java."""
    path = Path(directory).absolute()
    files = files_of(path)
    if RESULT not in files:
        raise ValueError(
            f"{path} has no {RESULT}. Give the directory of a finished run, or read a policy "
            "alone with Policy.load."
        )
    return (Front if "front" in json.loads(files[RESULT]) else Run)(files, None, path)
