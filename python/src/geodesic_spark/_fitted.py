"""A model with its fitted points, and the two ways to it: the library in memory, and the commands on files."""

import json
import threading
import uuid
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from geodesic_spark import _saved
from geodesic_spark._call import Call, arguments, warn
from geodesic_spark._jvm import Answer
from geodesic_spark._tables import Floats

# An array of up to so many values goes straight to the library: 256 MB as float64, which Java holds a few times.
MOST_VALUES = 2**25
# A model keeps no more points than this, and the commands link the others.
_MOST_POINTS = 200_000
_training = threading.Lock()


def _fits_in_memory(points: Floats) -> bool:
    return points.size <= MOST_VALUES and len(points) <= _MOST_POINTS


@dataclass(eq=False)
class Fitted:
    """`untrained` has the options with which the network is still to be trained, or is None.

    The JVM holds the models that were last used, and knows this one by its `key`.
    """

    files: dict[str, bytes]
    points: Floats | None
    untrained: dict[str, Any] | None = None
    key: str = field(default_factory=lambda: uuid.uuid4().hex)

    @classmethod
    def graph_of(cls, call: Call, points: Floats, options: dict[str, Any]) -> "Fitted":
        """Links the points, and leaves the network for the first call that needs it."""
        fitted = cls({}, points, options)
        if _fits_in_memory(points):
            fields = {"key": fitted.key, "dimension": points.shape[1], "arguments": arguments(options)}
            fitted.files = dict(zip(_saved.MODEL_FILES, call.ask("fit", [points], **fields).arrays, strict=False))
        if fitted.files:
            for warning in fitted._warnings():
                warn(warning)
        else:
            model = call.folder / "graph"
            call.run("train", input=call.arrays("X", z=points), model=model, graph_only=True, **options)
            fitted.files = _saved.read(model).model
        return fitted

    def _warnings(self) -> list[str]:
        return list(json.loads(self.files["model.json"])["training"]["warnings"])

    def add_network(self, call: Call) -> None:
        """Trains the network, unless it is there. The graph stays, and so do all results that came from it."""
        with _training:
            if self.untrained is None:
                return
            graph, model = _saved.write_model(self.files, call.folder / "graph"), call.folder / "trained"
            points = call.arrays("fitted", z=self.points)
            call.known_warnings = self._warnings()
            call.run("train", input=points, graph=graph, model=model, **(self.untrained | {"model_points": None}))
            self.files, self.untrained, self.key = _saved.read(model).model, None, uuid.uuid4().hex

    def folder(self, call: Call) -> Path:
        """The model as the commands take it."""
        model = call.folder / "model"
        return model if model.exists() else _saved.write_model(self.files, model)

    def is_part(self) -> bool:
        """Whether it keeps only some of its points, and the links of all in files that the commands read."""
        return len(self.files) > len(_saved.MODEL_FILES)

    def sends_points(self) -> bool:
        """Whether the library gets the fitted points, and can search them."""
        return self.points is not None and _fits_in_memory(self.points)

    def ask(self, call: Call, name: str, *arrays: Floats | None, **fields: object) -> Answer:
        """Calls the library on those arrays that are given, and sends the model first if the JVM lacks it."""
        given = [array for array in arrays if array is not None]
        while "is_unknown" in (answer := call.ask(name, given, key=self.key, **fields)).fields:
            points = self.points if self.points is not None and self.sends_points() else np.empty(0)
            call.ask("open", [*(self.files[file] for file in _saved.MODEL_FILES), points], key=self.key)
        return answer
