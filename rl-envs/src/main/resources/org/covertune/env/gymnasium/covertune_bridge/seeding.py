"""Makes one seed give one episode, even if the environment draws from global generators."""

from __future__ import annotations

import random
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

import numpy as np


class TorchSeeder:
    """Seeds PyTorch at the end of its import, which may come after the other generators' seeding.

    Importing it beforehand would cost seconds in every environment that does not use it.
    """

    seed = 0

    def apply(self) -> None:
        generator = getattr(sys.modules.get("torch"), "default_generator", None)
        if generator is not None:
            generator.manual_seed(self.seed)

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        if name != "torch":
            return None
        later = sys.meta_path[sys.meta_path.index(self) + 1 :]
        specs = (each.find_spec(name, path, target) for each in later if hasattr(each, "find_spec"))
        spec = next(filter(None, specs), None)
        if spec and spec.loader:
            loader: Any = spec.loader
            execute = loader.exec_module

            def execute_and_seed(module: ModuleType) -> None:
                execute(module)
                if module.__name__ == name:  # The loader of a zip file serves other modules too.
                    self.apply()

            loader.exec_module = execute_and_seed
        return spec


TORCH = TorchSeeder()
sys.meta_path.insert(0, TORCH)


def seed_globals(seed: int) -> None:
    random.seed(seed)
    np.random.seed(seed % 2**32)
    TORCH.seed = seed
    TORCH.apply()
