"""The tests run against the installed package. docs/python.md says how."""

import os

import pytest


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    """A command starts another JVM when a variable changes, as this one does for each test."""
    os.environ["PYTEST_CURRENT_TEST"] = ""
    return (yield)
