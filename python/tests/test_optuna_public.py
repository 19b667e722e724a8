"""Optuna's own tests of a sampler, as its installed package has them."""

import pytest
from support import need

covertune = need("covertune")
public = need("optuna.testing.pytest_samplers")


class TestSampler(
    public.BasicSamplerTestCase,
    public.RelativeSamplerTestCase,
    public.MultiObjectiveSamplerTestCase,
):
    @pytest.fixture
    def sampler(self):
        return covertune.optuna.CovertuneSampler
