"""The checkout's files that tests use."""

import re
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
RESOURCES = ROOT / "jobs/src/test/resources/geodesic/spark"
SPHERE_MODEL = ROOT / "lib-geodesic/src/test/resources/geodesic/model/v1"


def snippets(page: str) -> list[str]:
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def snippet(page: str, word: str, **given: Any) -> dict[str, Any]:
    """Runs the one Python snippet of a page that holds a word, and returns its variables."""
    (code,) = [block for block in snippets(page) if word in block]
    exec(code, given)
    return given
