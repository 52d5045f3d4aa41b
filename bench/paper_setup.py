"""The paper's set-up for CC-LP: PuLP and CBC, one most violated triangle a round.

Usage: paper_setup.py EDGES.csv.gz, where nodes are 0 to n - 1 and all pairs are listed.
Prints one JSON object.
"""

import json
import sys
import time
from itertools import combinations

import numpy as np
import pulp
from numpy.typing import NDArray


def worst_triangle(x: NDArray[np.float64]) -> tuple[float, int, int, int]:
    """Return the largest x[u, v] - x[u, w] - x[w, v], with its u, v and w."""
    excess = x[:, :, None] - x[:, None, :] - x[None, :, :]
    u, v, w = np.unravel_index(excess.argmax(), excess.shape)
    return float(excess[u, v, w]), int(u), int(v), int(w)


def solve(n: int, weights: dict[tuple[int, int], float]) -> float:
    model = pulp.LpProblem("cc", pulp.LpMinimize)
    variables: dict[tuple[int, int], pulp.LpVariable] = {}
    for u, v in combinations(range(n), 2):
        variables[u, v] = variables[v, u] = pulp.LpVariable(f"x_{u}_{v}", 0, 1)
    model += pulp.lpSum(w * variables[pair] + max(-w, 0) for pair, w in weights.items())
    x = np.zeros((n, n))
    while True:
        model.solve(pulp.PULP_CBC_CMD(msg=False))
        for pair, variable in variables.items():
            x[pair] = variable.varValue or 0
        excess, u, v, w = worst_triangle(x)
        if excess <= 1e-6:
            return float(pulp.value(model.objective))
        model += variables[u, v] <= variables[u, w] + variables[w, v]


def main(path: str) -> None:
    rows = np.loadtxt(path, delimiter=",", skiprows=1)
    weights = {(int(u), int(v)): float(w) for u, v, w in rows}
    began = time.perf_counter()
    value = solve(int(rows[:, :2].max()) + 1, weights)
    print(json.dumps({"finished": True, "value": value, "seconds": time.perf_counter() - began}))


if __name__ == "__main__":
    main(sys.argv[1])
