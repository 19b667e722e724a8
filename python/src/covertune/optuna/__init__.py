"""Covertune's search as a sampler for Optuna. It needs the extra [optuna]."""

from ._sampler import CovertuneSampler

__all__ = ["CovertuneSampler"]
