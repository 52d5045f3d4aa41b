"""Draws large graphs for the benchmarks of scale, and runs NetworKit's PLM on them.

Usage:
    scale.py draw FILE PAIRS MIXING [signed]  writes an edge list, as Parquet or CSV by the file's name
    scale.py plm FILE                         prints as JSON the Q and the CPU seconds of PLM on a Parquet file, without reading it

A graph has a mean degree of 20, shuffled ids, and heavy tails in the degrees and in the sizes of its communities. An edge is drawn within
a community, or with the chance MIXING from the whole graph. A signed one is positive within a community, and a tenth of the signs are wrong.
"""

import json
import sys
import time
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet
from numpy.typing import NDArray

Nodes = NDArray[np.int64]

SLAB = 100_000  # nodes whose edges are drawn and written together


class Communities:
    def __init__(self, nodes: int) -> None:
        self.rng = np.random.default_rng(1)
        self.nodes = nodes
        self.reach = np.concatenate(([0], np.cumsum(self.pareto(1.5, 50, nodes))))  # a running sum of the expected degrees
        ends = np.cumsum((50 * self.pareto(1, 100, nodes // 50)).astype(np.int64))
        self.starts = np.concatenate(([0], ends[ends < nodes], [nodes]))
        self.community = np.repeat(np.arange(len(self.starts) - 1, dtype=np.int32), np.diff(self.starts))

    def pareto(self, shape: float, most: float, count: int) -> NDArray[np.float64]:
        return np.minimum(1 + self.rng.pareto(shape, count), most)

    def draw(self, first: Nodes, end: Nodes) -> Nodes:
        """Returns a node from each range, by its expected degree."""
        at = self.rng.uniform(self.reach[first], self.reach[end])
        return np.clip(np.searchsorted(self.reach, at) - 1, first, end - 1)

    def edges(self, first: int, end: int, mixing: float) -> tuple[Nodes, Nodes]:
        """Returns ten different edges for each node of a range. Only rarely does another range draw one of them again."""
        wanted, keys = 10 * (end - first), np.empty(0, np.int64)
        while (count := wanted - len(keys)) > 0:
            u = np.sort(self.draw(np.full(count, first), np.full(count, end)))
            mixed, own = self.rng.random(count) < mixing, self.community[u]
            v = self.draw(np.where(mixed, 0, self.starts[own]), np.where(mixed, self.nodes, self.starts[own + 1]))
            keys = np.sort(np.concatenate((keys, (np.minimum(u, v) * self.nodes + np.maximum(u, v))[u != v])), kind="stable")
            keys = keys[np.diff(keys, prepend=-1) != 0]
        return np.divmod(self.rng.permutation(keys), self.nodes)


def slabs(pairs: int, mixing: float, signed: bool) -> Iterator[pa.Table]:
    graph = Communities(pairs // 10)
    ids = graph.rng.permutation(graph.nodes)
    for first in range(0, graph.nodes, SLAB):
        u, v = graph.edges(first, min(first + SLAB, graph.nodes), mixing)
        columns = {"source": ids[u], "target": ids[v]}
        if signed:
            wrong = graph.rng.random(len(u)) < 0.1
            columns["weight"] = np.where((graph.community[u] == graph.community[v]) != wrong, 1.0, -1.0)
        yield pa.table(columns)


def draw(path: str, pairs: int, mixing: float, signed: bool) -> None:
    tables = slabs(pairs, mixing, signed)
    head = next(tables)
    open_writer = pyarrow.csv.CSVWriter if path.endswith(".csv") else pyarrow.parquet.ParquetWriter
    with open_writer(path, head.schema) as writer:
        writer.write_table(head)
        for table in tables:
            writer.write_table(table)


def run_plm(path: str) -> dict[str, float]:
    import networkit

    networkit.setNumberOfThreads(1)  # which takes the least CPU
    networkit.setSeed(1, False)
    table = pyarrow.parquet.read_table(path)
    ends = tuple(table[column].to_numpy().astype(np.uint64) for column in ("source", "target"))
    graph = networkit.Graph(int(max(map(np.max, ends))) + 1)
    graph.addEdges(ends)
    graph.removeMultiEdges()
    began = time.process_time()
    plm = networkit.community.PLM(graph)
    plm.run()
    seconds = time.process_time() - began
    return {"seconds": seconds, "modularity": networkit.community.Modularity().getQuality(plm.getPartition(), graph)}


def main() -> None:
    if sys.argv[1] == "draw":
        draw(sys.argv[2], int(sys.argv[3]), float(sys.argv[4]), sys.argv[5:] == ["signed"])
    else:
        print(json.dumps(run_plm(sys.argv[2])))


if __name__ == "__main__":
    main()
