"""Runs bioimage-cpp's greedy additive edge contraction and then its Kernighan-Lin, and prints the cost and the time as JSON.

usage: multicut.py PAIRS.csv.gz

The file has a header, and rows of source, target and weight. Nodes are numbered from 0, and absent pairs weigh 0.
The time is the least of three runs. It includes making the graph, and not reading the file.
"""

import json
import sys
import time

import numpy as np
from bioimage_cpp.graph import UndirectedGraph, multicut


def solve(ends: np.ndarray, weights: np.ndarray) -> dict[str, float]:
    began = time.perf_counter()
    graph = UndirectedGraph.from_edges(int(ends.max()) + 1, ends)
    solver = multicut.ChainedMulticutSolvers([multicut.GreedyAdditiveMulticut(), multicut.KernighanLinMulticut()])
    labels = solver.optimize(multicut.MulticutObjective(graph, weights))
    seconds = time.perf_counter() - began
    cut = labels[ends[:, 0]] != labels[ends[:, 1]]
    return {"cost": float(np.abs(weights[cut == (weights > 0)]).sum()), "seconds": seconds}


def main(path: str) -> None:
    rows = np.loadtxt(path, delimiter=",", skiprows=1)
    ends, weights = rows[:, :2].astype(np.uint64), rows[:, 2].copy()
    print(json.dumps(min((solve(ends, weights) for _ in range(3)), key=lambda run: run["seconds"])))


if __name__ == "__main__":
    main(sys.argv[1])
