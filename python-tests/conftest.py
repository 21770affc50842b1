"""The tests run against the installed package, and share its one JVM."""

import os
from collections.abc import Iterator

import pytest

os.environ |= {"SPARK_LOCAL_IP": "127.0.0.1", "HF_HUB_OFFLINE": "1", "MPLBACKEND": "agg"}
os.environ["GEODESIC_CLASS_ARCHIVE"] = "false"

# A process can start only one kind of Spark, so `.ci/run` names this file in a run of its own.
collect_ignore = ["test_connect.py"]


@pytest.fixture(scope="module", autouse=True)
def own_folder(tmp_path_factory: pytest.TempPathFactory) -> Iterator[None]:
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("work"))
        yield
