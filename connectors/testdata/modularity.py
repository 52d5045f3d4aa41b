"""Writes graphs with repeated edges and self-loops, and prints the modularity that igraph and NetworkX give one partition."""
import json
import os
import random
import sys

import igraph
import networkx as nx

os.chdir(sys.argv[1])
rng = random.Random(1)
N, GAMMA = 12, 1.3
ring = [(u, (u + 1) % N) for u in range(N)]
rows = [(u, v, rng.randint(1, 5)) for u, v in ring + [(rng.randrange(N), rng.randrange(N)) for _ in range(40)] + [(3, 3), (1, 0)]]
expected = {}


def of_networkx(graph):
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    return nx.community.modularity(graph, [{u for u in graph if int(u) // 4 == k} for k in range(3)], resolution=GAMMA)


def of_igraph(graph):
    graph.simplify(multiple=False)
    weights = "weight" if graph.is_weighted() else None
    return graph.modularity([int(name) // 4 for name in graph.vs["name"]], weights=weights, resolution=GAMMA)


for file, width in (("plain.txt", 2), ("weighted.txt", 3)):
    with open(file, "w") as out:
        out.writelines(" ".join(map(str, row[:width])) + "\n" for row in rows)
    last = of_networkx(nx.read_edgelist(file, data=[("weight", float)][: width - 2]))
    summed = of_igraph(igraph.Graph.Read_Ncol(file, directed=False))
    expected[file] = {"last": last, "sum": summed, "": last if width == 2 else summed}
simple = nx.read_weighted_edgelist("weighted.txt")
nx.write_gml(simple, "simple.gml")
nx.write_graphml(simple, "simple.graphml")
nx.write_weighted_edgelist(simple.to_directed(), "mirrored.txt")
with open("adjacency.csv", "w") as out:
    print("", *simple, sep=",", file=out)
    for u in simple:
        print(u, *(simple[u].get(v, {"weight": 0})["weight"] for v in simple), sep=",", file=out)
for file in ("simple.gml", "simple.graphml", "mirrored.txt", "adjacency.csv"):
    expected[file] = {"": of_networkx(simple)}
print(json.dumps(expected))
