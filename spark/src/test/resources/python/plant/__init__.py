"""A package beside the environment's file, which executors must get too."""

from pathlib import Path

GAIN = float((Path(__file__).parent / "data" / "gain.txt").read_text())
