"""Write a random edge list, and print pyarrow's best time to read it and encode its ids.

Usage: edge_list.py PATH ROWS dense|sparse|text. There is a node for every ten rows.
"""

import sys
import time

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

path, rows, kind = sys.argv[1], int(sys.argv[2]), sys.argv[3]
rng = np.random.default_rng(1)
nodes = rows // 10
ids = pa.array(rng.integers(0, 2**62, nodes) if kind == "sparse" else np.arange(nodes))
if kind == "text":
    ids = pc.binary_join_element_wise("user", ids.cast("string"), "_")
source, target = (ids.take(rng.integers(0, nodes, rows)) for _ in range(2))
pq.write_table(pa.table({"source": source, "target": target, "weight": rng.normal(size=rows)}), path)


def seconds():
    start = time.perf_counter()
    table = pq.read_table(path)
    pa.chunked_array(table["source"].chunks + table["target"].chunks).dictionary_encode()
    return time.perf_counter() - start


print(min(seconds() for _ in range(3)))
