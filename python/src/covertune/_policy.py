"""A trained policy and its file."""

from __future__ import annotations

import functools
import io
import json
import os
import tempfile
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

import numpy as np
from covertune_bridge.actions import actions_of, score_indices
from covertune_bridge.layout import layouts, stand_in
from numpy.typing import ArrayLike, NDArray

from . import _spaces
from ._actor import Actor, State
from ._command import Command

StrPath = str | os.PathLike[str]

FILE = "policy.zip"
MANIFEST = "covertune.json"
MANIFEST_VERSION = 2
PICKLE_VERSION = 1


class Policy:
    """A network, or the `params` of your own controller. Only `export` needs Java."""

    name: str
    """Such as mlp:8."""

    def __init__(
        self, archive: bytes, spaces: str | None = None, file: Path | None = None, owner: Any = None
    ) -> None:
        """Use `Policy.load`. The owner keeps the file's temporary directory alive."""
        self._archive, self._file, self._owner = archive, file, owner
        try:
            with zipfile.ZipFile(io.BytesIO(archive)) as entries:
                self._manifest = json.loads(entries.read(MANIFEST))
                if spaces is None and _spaces.FILE in entries.namelist():
                    spaces = entries.read(_spaces.FILE).decode()
            version, self.name = int(self._manifest["version"]), self._manifest["name"]
        except Exception as error:  # A damaged zip fails in the ways of several libraries.
            raise ValueError(
                f"{file or 'The file'} is damaged, or is no policy of Covertune's ({error!r}). "
                f"Give the {FILE} of a run."
            ) from None
        _spaces.require_version(str(file or "The policy"), version, MANIFEST_VERSION)
        self._spaces = spaces

    @classmethod
    def load(cls, path: StrPath, env: Any = None) -> Policy:
        """Reads a policy's zip, or that of a run's directory.

        A policy that the command trained has flat spaces. `env`, or anything else that has an
        `observation_space` and an `action_space`, gives it their types and shapes.
        """
        file = Path(path).absolute()
        file = file / FILE if file.is_dir() else file
        spaces = None
        if env is not None:
            spaces = layouts(env.observation_space, env.action_space)
        elif file.match("policy*.zip") and (beside := file.with_name(_spaces.FILE)).exists():
            spaces = beside.read_text()
        return cls(file.read_bytes(), spaces, file)

    @property
    def parameters(self) -> NDArray[np.float64]:
        """A network's tuned weights."""
        weights = self._network["weights"]
        return np.array([float(weights[each["index"]]) for each in self._network["tuned"]])

    @property
    def params(self) -> dict[str, Any] | None:
        """The values for your own controller, or None for a network."""
        return dict(self._manifest["params"]) if "params" in self._manifest else None

    @property
    def _network(self) -> Any:
        if self.params is not None:
            raise ValueError(
                f"The policy holds no network, but the params of your controller {self.name}. "
                "Make that with them, as in Pid(**run.params), and call it."
            )
        return self._manifest

    def predict(
        self,
        observation: Any,
        state: State | None = None,
        episode_start: ArrayLike | None = None,
        deterministic: bool = True,
        *,
        action_masks: ArrayLike | None = None,
        spent: Mapping[str, ArrayLike] | None = None,
    ) -> tuple[Any, State | None]:
        """Returns the action and the next state. See `Actor.predict`."""
        return self._actor.predict(
            observation, state, episode_start, action_masks=action_masks, spent=spent
        )

    @functools.cached_property
    def _actor(self) -> Actor:
        if not self._network["layers"]:
            raise ValueError(
                f"Only DL4J can run the policy {self.name}, which is not a chain of dense layers. "
                "Run it from Java, or score it with covertune.evaluate."
            )
        form, actions = as_asked(self._manifest), _spaces.usual_layout(self._manifest["actions"])
        if self._spaces is None:
            return Actor(form, None, actions)
        return Actor(form, *_spaces.read_layouts(self._spaces))

    def save(self, path: StrPath) -> None:
        """Writes a zip that the command, Java and DL4J read too."""
        archive = io.BytesIO()
        with (
            zipfile.ZipFile(io.BytesIO(self._archive)) as given,
            zipfile.ZipFile(archive, "w") as saved,
        ):
            for entry in given.infolist():
                if entry.filename != _spaces.FILE:
                    saved.writestr(entry, given.read(entry))
            if self._spaces is not None:
                saved.writestr(zipfile.ZipInfo(_spaces.FILE), self._spaces, zipfile.ZIP_DEFLATED)
        Path(path).write_bytes(archive.getvalue())

    def export(
        self,
        path: StrPath,
        format: Literal["c", "onnx"] | None = None,
        precision: Literal["single", "double"] = "single",
    ) -> None:
        """Writes C or ONNX, by default as the path's suffix says, after checking the result."""
        options = {"format": format or Path(path).suffix[1:], "precision": precision, "out": path}
        with tempfile.TemporaryDirectory() as folder:
            Command(is_quiet=True).run("export-policy", [self._on_disk(Path(folder))], options)

    def _on_disk(self, folder: Path) -> Path:
        """Its own file, beside which the command finds its run, unless that has changed since."""
        if self._file and self._file.is_file() and self._file.read_bytes() == self._archive:
            return self._file
        folder.mkdir(exist_ok=True)
        self.save(folder / FILE)
        return folder / FILE

    def __getstate__(self) -> dict[str, Any]:
        return {"version": PICKLE_VERSION, "archive": self._archive, "spaces": self._spaces}

    def __setstate__(self, state: dict[str, Any]) -> None:
        _spaces.require_version("The pickled policy", state["version"], PICKLE_VERSION)
        Policy.__init__(self, state["archive"], state["spaces"])

    def __repr__(self) -> str:
        return f"<Policy {self.name} with {self.params or f'{len(self.parameters)} parameters'}>"


def as_asked(manifest: Mapping[str, Any]) -> dict[str, Any]:
    """Returns a policy file's network as an asked line has it: layers from the raw inputs."""
    rest, layers = np.array(manifest["weights"], float), []
    for shape in manifest["layers"]:
        outputs, end = shape["outputs"], shape["inputs"] * shape["outputs"]
        weights, rest = rest[:end].reshape(outputs, -1), rest[end:]
        biases, rest = (rest[:outputs], rest[outputs:]) if shape["bias"] else ([0] * outputs, rest)
        layers.append({"weights": weights, "biases": biases, "activation": shape["activation"]})
    first, given, output = layers[0], manifest["input"], manifest["output"]
    first["biases"] = first["biases"] + first["weights"] @ given["shift"]
    first["weights"] = first["weights"] * given["scale"]
    layers.append(
        {"weights": np.diag(output["scale"]), "biases": output["shift"], "activation": "identity"}
    )
    observations = len(given["scale"]) - len(manifest.get("extraInputs", []))
    if manifest.get("actionMask") == observations:
        # An appended mask is no input of the network.
        choices = score_indices(actions_of(stand_in(_spaces.usual_layout(manifest["actions"]))))
        first["weights"] = np.insert(first["weights"], [observations] * len(choices), 0, axis=1)
    return {**manifest, "layers": layers}
