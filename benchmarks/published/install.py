"""Gives a published package a virtual environment of its own."""

import subprocess
import sys
from pathlib import Path


def install(home: Path, packages: tuple[str, ...]) -> Path:
    """Returns the interpreter that has the packages."""
    python, done = home.absolute() / "bin" / "python", home / "installed"
    if not done.exists():
        subprocess.run([sys.executable, "-m", "venv", home], check=True)
        subprocess.run([python, "-m", "pip", "install", "-q", *packages], check=True)
        done.touch()
    return python
