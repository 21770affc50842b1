"""The settings that a user's Spark session needs, joined to those that its cluster has."""

import os
import re
import shlex
from pathlib import Path
from typing import Any

import pyspark

from geodesic_spark import _launcher

_VECTOR_FLAG = "--add-modules=jdk.incubator.vector"


def spark_settings() -> dict[str, Any]:
    """The job jar and the settings that it needs, for `SparkSession.builder.config(map=spark_settings())`.

    The jars and Java options that Spark is configured with are kept.
    """
    # The other settings there are for the commands' progress and their use of S3.
    needed = ("spark.executorEnv.", "spark.sql.artifact.")
    common = _properties(_launcher.HOME / "conf/spark-common.conf")
    settings = {name: value for name, value in common.items() if name.startswith(needed)}
    configured = _configured()
    for name, separator, ours in [
        ("spark.jars", ",", _launcher.JAR.as_uri()),
        ("spark.driver.defaultJavaOptions", " ", _VECTOR_FLAG),
        ("spark.executor.defaultJavaOptions", " ", _VECTOR_FLAG),
    ]:
        theirs = configured.get(name, "")
        settings[name] = theirs if ours in theirs.split(separator) else (theirs + separator + ours).lstrip(separator)
    return settings


def _configured() -> dict[str, str]:
    """What a new session would start from."""
    if "PYSPARK_GATEWAY_PORT" in os.environ:
        # Under spark-submit, Java runs already and holds the settings.
        pyspark.SparkContext._ensure_initialized()
        return dict(pyspark.SparkConf().getAll())
    home = os.environ.get("SPARK_HOME") or Path(pyspark.__file__).parent
    file = Path(os.environ.get("SPARK_CONF_DIR") or Path(home, "conf"), "spark-defaults.conf")
    given = {}
    words = shlex.split(os.environ.get("PYSPARK_SUBMIT_ARGS", ""))
    words = [part for word in words for part in (word.split("=", 1) if word.startswith("--") else [word])]
    for option, value in zip(words, words[1:], strict=False):
        if option == "--properties-file":
            file = Path(value)
        elif option == "--jars":
            given["spark.jars"] = value
        elif option in ("--conf", "-c"):
            name, _, setting = value.partition("=")
            given[name] = setting
    return (_properties(file) if file.is_file() else {}) | given


def _properties(file: Path) -> dict[str, str]:
    """Reads Java's format of properties, where a backslash continues a line or escapes a character."""
    text = re.sub(r"^[ \t]*[#!].*$", "", file.read_text(encoding="utf-8"), flags=re.MULTILINE)
    text = re.sub(r"(?<!\\)((?:\\\\)*)\\\n[ \t]*", r"\1", text)
    lines = re.findall(r"^[ \t]*([^\s=:]+)[ \t]*[=:]?(.*)$", text, flags=re.MULTILINE)
    return {name: re.sub(r"\\(.)", r"\1", value.strip()) for name, value in lines}
