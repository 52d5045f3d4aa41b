"""Write a CSV of 500 samples, and print the seconds that a peer takes to read and correlate it.

Usage: samples_speed.py PATH VARIABLES MISSING_SHARE pearson|spearman pandas|scipy|none.
"""

import sys
import time

import numpy as np
import pandas as pd
from scipy import stats

path, variables, missing, method, peer = sys.argv[1], int(sys.argv[2]), float(sys.argv[3]), sys.argv[4], sys.argv[5]
rng = np.random.default_rng(1)
values = rng.normal(size=(500, variables)) + rng.normal(size=(500, 20))[:, rng.integers(0, 20, variables)]
frame = pd.DataFrame(values.round(6)).add_prefix("gene").mask(rng.random(values.shape) < missing)
frame.to_csv(path, index=False)

start = time.perf_counter()
if peer == "pandas":
    pd.read_csv(path).corr(method)
elif peer == "scipy":
    read = pd.read_csv(path).values
    stats.spearmanr(read) if method == "spearman" else np.corrcoef(read, rowvar=False)
print(time.perf_counter() - start)
