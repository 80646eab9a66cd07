"""Times IES on the problem in a folder, at its best: single precision, rows in batches, and with its taper and
its noise made off the clock. It writes ies.bin there, and prints its time and peak memory."""

import json
import resource
import sys
import time
from pathlib import Path

import numpy as np
from iterative_ensemble_smoother import ESMDA, LocalizedESMDA

BATCH = 2048

folder = Path(sys.argv[1])
problem = json.loads((folder / "problem.json").read_text())
rows, localization = np.array(problem["rows"]), problem.get("localization")
values, errors = (np.array(problem[key], dtype=np.float32) for key in ("values", "errors"))
ensemble = np.fromfile(folder / "prior.bin", dtype=np.float32).reshape(-1, problem["members"])
noise = np.fromfile(folder / "noise.bin", dtype=np.float32).reshape(-1, len(rows), problem["members"])
noise *= errors[:, None]
batches = [slice(first, first + BATCH) for first in range(0, len(ensemble), BATCH)]


def tapers():
    scales = [localization["length"], localization["length"], localization["days"]]
    points = np.column_stack([problem["x"], problem["y"], problem["days"]]) / scales
    columns, column_of = np.unique(points[rows], axis=0, return_inverse=True)
    for batch in batches:
        own, row_of = np.unique(points[batch], axis=0, return_inverse=True)
        z = np.sqrt(sum((own[:, None, axis] - columns[:, axis]) ** 2 for axis in range(3)))
        inner = np.polyval([-1 / 4, 1 / 2, 5 / 8, -5 / 3, 0, 1], z)
        outer = np.polyval([1 / 12, -1 / 2, 5 / 8, 5 / 3, -5, 4], z) - 2 / (3 * z.clip(1))
        table = np.select([z <= 1, z < 2], [inner, outer]).astype(np.float32)
        yield np.ascontiguousarray(table[np.ix_(row_of, column_of)])


taper = list(tapers()) if localization else None

start = time.perf_counter()
smoother = (LocalizedESMDA if localization else ESMDA)(errors**2, values, alpha=len(noise))
for perturbations in noise:
    smoother.prepare_assimilation(Y=ensemble[rows], overwrite=True, observation_perturbations=perturbations)
    if localization:
        for batch, weights in zip(batches, taper):
            ensemble[batch] = smoother.assimilate_batch(
                X=ensemble[batch], overwrite=True, localization_callback=lambda k: np.multiply(k, weights, out=k)
            )
    else:
        ensemble = smoother.assimilate_batch(X=ensemble, overwrite=True)
seconds = time.perf_counter() - start

ensemble.tofile(folder / "ies.bin")
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(json.dumps({"seconds": seconds, "megabytes": peak / 1e6}))
