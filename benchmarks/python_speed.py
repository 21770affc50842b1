"""How long do calls from Python take? Each set gets a new process, so that its first calls are cold."""

import json
import os
import subprocess
import sys

import numpy as np

import labelled
from bench import Bench
from labelled import LabelledSet

SCRIPT = """
import time
began = time.perf_counter()
import json, sys
import numpy as np
from geodesic_spark import GeodesicEmbedding, Geodesics

def seconds(call):
    start = time.perf_counter()
    call()
    return time.perf_counter() - start

x = np.load(sys.argv[1])
figures = {"seconds of the imports": time.perf_counter() - began}
geodesics = Geodesics(metric="diffusion").fit(x)
geodesics.kneighbors()
figures["seconds of those, `fit` and all neighbours"] = time.perf_counter() - began
random = np.random.default_rng(0)
queries = random.choice(x, 300) + 0.1 * x.std(0) * random.normal(size=(300, x.shape[1]))
times = [seconds(lambda: geodesics.kneighbors(query[None])) for query in queries]
figures["ms of the first query"] = 1000 * times[0]
figures["ms of a query, median"] = 1000 * np.median(times)
figures["ms of a query, 95th percentile"] = 1000 * np.quantile(times, 0.95)
figures["then seconds of `GeodesicEmbedding().fit_transform`"] = seconds(lambda: GeodesicEmbedding().fit_transform(x))
print(json.dumps(figures))
"""


def times(data: LabelledSet) -> dict[str, float]:
    file = data.bench.folder / "points.npy"
    np.save(file, data.x)
    environment = {**os.environ, "PYTHONPATH": str(data.bench.checkout / "python/src")}
    printed = subprocess.check_output([sys.executable, "-W", "ignore", "-c", SCRIPT, file], env=environment)
    return dict(json.loads(printed))


def measure(bench: Bench) -> None:
    labelled.table(bench, "Calls from Python", times)
