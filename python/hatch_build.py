"""Puts the job jar, the launcher and its settings into the wheel, laid out as in the archive."""

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

HOME = "geodesic_spark/_home"
SCRIPTS = ["geodesic", "jars.sh", "s3-jars.xml", "share-classes"]


class JobJar(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        checkout = Path(self.root).parent
        jar = os.environ.get("GEODESIC_JAR") or build_jar(checkout)
        files = {jar: "lib/geodesic-spark.jar", checkout / "conf": "conf"}
        files |= {checkout / "submit-scripts" / name: f"submit-scripts/{name}" for name in SCRIPTS}
        build_data["force_include"] |= {str(source): f"{HOME}/{name}" for source, name in files.items()}
        # The jar holds the PyTorch of the machine that builds.
        system = "macosx_11_0" if sys.platform == "darwin" else sys.platform
        build_data["tag"] = f"py3-none-{system}_{platform.machine()}"


def build_jar(checkout: Path) -> Path:
    if shutil.which("mvn") is None:
        raise RuntimeError("Building geodesic-spark needs a JDK and Maven, but mvn is not on the PATH.")
    options = "--batch-mode --quiet -Dquick -DskipTests -Dmaven.test.skip=true -Dassembly.skipAssembly=true"
    subprocess.run(["mvn", *options.split(), "package"], cwd=checkout, check=True)
    return checkout / "distribution/target/geodesic-spark.jar"
