"""igraph's Leiden algorithm for modularity, timed without reading the graph.

Usage: leiden.py EDGES ITERATIONS RUNS, where a line of EDGES is two node numbers, and
ITERATIONS is -1 to go on until nothing changes. Prints a JSON list with an object for each run.
"""

import json
import random
import sys
import time

import igraph


def run(graph: igraph.Graph, iterations: int, seed: int) -> dict[str, float]:
    random.seed(seed)
    began = time.perf_counter()
    clusters = graph.community_leiden(objective_function="modularity", n_iterations=iterations)
    return {"seconds": time.perf_counter() - began, "q": graph.modularity(clusters.membership)}


def main() -> None:
    graph = igraph.Graph.Read_Edgelist(sys.argv[1], directed=False)
    print(json.dumps([run(graph, int(sys.argv[2]), seed) for seed in range(1, int(sys.argv[3]) + 1)]))


if __name__ == "__main__":
    main()
