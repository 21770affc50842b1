"""Finds the job jar and the launcher script, and runs that on PySpark's jars."""

import importlib.util
import os
import signal
import sys
from pathlib import Path
from typing import NoReturn

_PACKAGE = Path(__file__).resolve().parent

# An editable install has no jar of its own, and uses its checkout.
_IS_WHEEL = (_PACKAGE / "_home").is_dir()
HOME = _PACKAGE / "_home" if _IS_WHEEL else _PACKAGE.parents[2]
JAR = HOME / ("lib" if _IS_WHEEL else "distribution/target") / "geodesic-spark.jar"
COMMAND = ["bash", str(HOME / "submit-scripts/geodesic")]
NOT_ON_WINDOWS = (
    "geodesic-spark needs Linux, or another Unix with bash. On Windows, install and use it inside WSL. Here its"
    " classes can be imported, but they cannot compute."
)


def environment() -> dict[str, str]:
    """This process's environment, and where Spark's jars are."""
    if sys.platform == "win32":
        raise RuntimeError(NOT_ON_WINDOWS)
    pyspark = importlib.util.find_spec("pyspark")
    homes = [Path(pyspark.origin).parent] if pyspark and pyspark.origin else []
    homes += [Path(os.environ["SPARK_HOME"])] if os.environ.get("SPARK_HOME") else []
    for home in homes:
        if (home / "jars").is_dir():
            return dict(os.environ, GEODESIC_SPARK_JARS=str(home.resolve() / "jars"))
    raise RuntimeError("Spark's jars are missing. Install them with `pip install pyspark`, or set SPARK_HOME.")


def main() -> NoReturn:
    """The command `geodesic`."""
    try:
        variables = environment()
        # Python ignores this signal, and the launcher would inherit that.
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        os.execvpe(COMMAND[0], COMMAND + sys.argv[1:], variables)
    except RuntimeError as missing:
        print(f"geodesic: {missing}", file=sys.stderr)
        sys.exit(2)
