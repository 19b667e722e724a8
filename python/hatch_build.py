"""Builds the jars with Maven, and puts them into the wheel."""

import os
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PACKAGE = "-B -q -Plauncher -Dquick -Dmaven.test.skip -pl experiments -am package"


class Jars(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if self.target_name != "wheel":
            raise RuntimeError("Only a clone has the Java sources. Build a wheel: 'pip wheel .'")
        maven = shutil.which("mvn")
        if maven is None:
            raise RuntimeError(
                "mvn was not found. Install Maven and a JDK 17 or later to build Covertune, or "
                "install a wheel that was built elsewhere."
            )
        checkout = Path(self.root).parent
        subprocess.run([maven, *PACKAGE.split()], cwd=checkout, check=True)
        built = checkout / "experiments/target/launcher"
        libraries = (built / "classpath.txt").read_text().split(os.pathsep)
        for jar in [built / "covertune-experiments.jar", *map(Path, libraries)]:
            build_data["force_include"][str(jar)] = f"covertune_java/lib/{jar.name}"
        # The jars hold ND4J's native code for this machine.
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")
