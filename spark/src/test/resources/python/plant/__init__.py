"""A package beside the environment's file, which executors must get too."""

GAIN = 0.2
