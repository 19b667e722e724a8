"""Imports the package from sources in memory, so that no file is left behind."""

from __future__ import annotations

import sys
from importlib.machinery import ModuleSpec
from typing import Any

PACKAGE = "covertune_bridge"


class Importer:
    def __init__(self, sources: dict[str, str]) -> None:
        self.sources = sources

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        package, _, module = name.partition(".")
        file = module or "__init__"
        if package != PACKAGE or file not in self.sources:
            return None
        loader: Any = self  # Importing importlib.abc for its base class would slow the start.
        return ModuleSpec(name, loader, loader_state=file, is_package=not module)

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: Any) -> None:
        file = module.__spec__.loader_state
        exec(compile(self.sources[file], f"{PACKAGE}/{file}.py", "exec"), vars(module))


def run(sources: dict[str, str], longest_stop: float) -> None:
    sys.meta_path.insert(0, Importer(sources))
    from covertune_bridge.server import serve

    serve(longest_stop)
