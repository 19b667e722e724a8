"""The `covertune` command."""

import os
import subprocess
import sys

from ._java import JavaNotFoundError, launcher


def main() -> None:
    try:
        command, variables = launcher()
    except JavaNotFoundError as error:
        sys.exit(f"error: {error}")
    command += sys.argv[1:]
    if sys.platform == "win32":
        sys.exit(subprocess.call(command, env=variables))
    os.execve(command[0], command, variables)


if __name__ == "__main__":
    main()
