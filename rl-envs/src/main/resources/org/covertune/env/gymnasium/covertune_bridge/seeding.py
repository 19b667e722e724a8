"""Makes one seed give one episode, even if the environment draws from global generators."""

from __future__ import annotations

import random
import sys

import numpy as np


def seed_globals(seed: int) -> None:
    random.seed(seed)
    np.random.seed(seed % 2**32)
    torch = getattr(sys.modules.get("torch"), "default_generator", None)
    if torch is not None:
        torch.manual_seed(seed)
