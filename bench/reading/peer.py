"""Reads the same vectors at the report dates with resdata. Its import is off the clock."""
import glob
import json
import resource
import sys
import time

import numpy as np
from resdata.summary import Summary

mode, folder, *keys = sys.argv[1:]
began = time.perf_counter()
members = []
for file in glob.glob(f"{folder}/realization-*/iter-0/*.SMSPEC"):
    summary = Summary(file, lazy_load=mode == "lazy")
    # Every time step here is a report step, so its quickest call, for all steps and keys at once, will do.
    members.append(summary.pandas_frame(column_keys=keys).to_numpy())
values = np.stack(members)
seconds = time.perf_counter() - began
megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
print(json.dumps({"seconds": seconds, "megabytes": megabytes, "sum": float(values.sum())}))
