"""A module in a folder that has no __init__.py."""

STEPS = 20
