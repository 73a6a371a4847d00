"""Time ``zmlib.allocate`` beside OR-Tools and LEMON, on the same networks, and print Markdown tables.

Every solver is timed in seconds of CPU from index arrays to its answer, set-up included, in a process of its
own. The peers find only the size and the cost, with real costs rounded to 1e-6: they draw no lottery and give
no prices. All answers must agree, and ours must verify. It needs the ``bench`` extra, and Linux or macOS.
"""

import argparse
import sys
from collections.abc import Callable, Collection
from functools import partial
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from pylmcf import pylmcf_cpp
from timing import PROCESSES, Result, measure, measure_ours, milliseconds, parse_sections, row, table, verdict

import zmlib as zm

Ints = NDArray[np.int64]
CHOICES = 5
GRID = 10**6  # the peers take whole numbers only


class Problem(NamedTuple):
    pairs: Ints
    costs: NDArray[np.float64] | Ints
    n_users: int
    n_towers: int
    z: int


def choices(n_users: int, z: int, popular: bool = False, real: bool = False) -> Problem:
    """As many slots as users, who each list 5 towers. If ``popular``, the r-th tower has the weight 1/√r."""
    rng, n_towers = np.random.default_rng(0), n_users // z
    weights = rng.permutation(np.arange(1, n_towers + 1) ** (-0.5 if popular else 0.0))
    lists, redraw = np.empty((n_users, CHOICES), np.int64), np.arange(n_users)
    while len(redraw):
        lists[redraw] = rng.choice(n_towers, (len(redraw), CHOICES), p=weights / weights.sum())
        redraw = redraw[(np.diff(np.sort(lists[redraw])) == 0).any(axis=1)]
    pairs = np.column_stack([np.arange(n_users).repeat(CHOICES), lists.ravel()])
    costs = rng.random(len(pairs)) if real else np.tile(np.arange(1, CHOICES + 1), n_users)
    return Problem(pairs, costs, n_users, n_towers, z)


def complete(n_users: int, z: int) -> Problem:
    """The random assignment problem: every link, at an exponential cost."""
    pairs = np.argwhere(np.ones((n_users, n_users // z)))
    return Problem(pairs, np.random.default_rng(0).exponential(size=len(pairs)), n_users, n_users // z, z)


def distances(n_users: int) -> Problem:
    """Users and towers at random in a square, with z = 5 and about 8 towers in reach of each user."""
    rng, n_towers = np.random.default_rng(0), n_users // 5
    radius = (8 / (np.pi * n_towers)) ** 0.5
    net = zm.Network.from_positions(rng.random((n_users, 2)), rng.random((n_towers, 2)), radius)
    return Problem(np.array(net.links), net.costs / radius, n_users, n_towers, 5)


RANKS = {
    "ranks, z = 2": partial(choices, z=2),
    "ranks, z = 10, popular": partial(choices, z=10, popular=True),
}
REALS = {
    "real, z = 1": partial(choices, z=1, real=True),
    "real, z = 2": partial(choices, z=2, real=True),
    "real, z = 10, popular": partial(choices, z=10, popular=True, real=True),
}


def ours(problem: Problem) -> zm.Allocation:
    pairs, costs, n, m, z = problem
    return zm.allocate(zm.Network.from_edges(pairs, z, range(n), range(m), costs))


def flow_problem(problem: Problem) -> tuple[Ints, Ints, Ints, Ints, Ints, int]:
    """The supplies, then the tails, heads, capacities and costs of users → towers → sink, and the grid."""
    pairs, costs, n, m, z = problem
    grid = GRID if costs.dtype.kind == "f" else 1
    supplies = np.concatenate([np.ones(n, np.int64), np.zeros(m, np.int64), [-n]])
    tails, heads = np.append(pairs[:, 0], n + np.arange(m)), np.append(n + pairs[:, 1], np.full(m, n + m))
    room = np.append(np.ones(len(pairs), np.int64), np.full(m, z))
    return supplies, tails, heads, room, np.append(np.rint(costs * grid), np.zeros(m)).astype(np.int64), grid


def ortools(problem: Problem) -> tuple[int, float]:
    supplies, tails, heads, room, costs, grid = flow_problem(problem)
    solver = SimpleMinCostFlow()
    solver.add_arcs_with_capacity_and_unit_cost(tails, heads, room, costs)
    solver.set_nodes_supplies(np.arange(len(supplies)), supplies)
    solver.solve_max_flow_with_min_cost()
    return solver.maximum_flow(), solver.optimal_cost() / grid


def lemon(method: str, problem: Problem) -> tuple[int, float]:
    """LEMON must send the whole supply, so each user has a dear arc straight to the sink."""
    supplies, tails, heads, room, costs, grid = flow_problem(problem)
    n, sink = problem.n_users, len(supplies) - 1
    bypass = np.arange(n), np.full(n, sink), np.ones(n, np.int64), np.full(n, 100 * costs.max())
    flow = getattr(pylmcf_cpp, method)(supplies, *map(np.append, (tails, heads, room, costs), bypass))
    return n - int(flow[-n:].sum()), int(flow[:-n] @ costs) / grid


PEERS = {
    "OR-Tools": ortools,
    "LEMON, simplex": partial(lemon, "lmcf"),
    "LEMON, scaling": partial(lemon, "lmcf_cost_scaling"),
}


def race(
    title: str, problems: dict[str, Problem], limit: float = 10, peers: Collection[str] = PEERS
) -> list[tuple[Result, float]]:
    """Print a table. Return each of our results, with the fastest peer's time divided by ours."""
    table(f"{title} (ms)", "network", "zmlib", *peers, "fastest peer ÷ zmlib", "zmlib, MB")
    outcomes = []
    for name, problem in problems.items():
        our = measure_ours(ours, problem)
        theirs = [measure(PEERS[peer], problem, limit) for peer in peers]
        for peer, (seconds, _, capacity, cost) in zip(peers, theirs):
            if seconds < inf and (capacity != our.capacity or abs(cost - our.cost) > capacity / GRID):
                sys.exit(f"{peer} serves {capacity} at {cost}, but zmlib {our.capacity} at {our.cost}.")
        times = [result.seconds for result in (our, *theirs)]
        cells = [milliseconds(seconds, limit) for seconds in times]
        gain = min(limit, *times[1:]) / our.seconds
        bound = "> " if min(times[1:]) == inf else ""
        row(name, *cells, f"{bound}{gain:.2f}", f"{our.peak_bytes / 1e6:,.0f}")
        outcomes.append((our, gain))
    return outcomes


def sized(families: dict[str, Callable[[int], Problem]], n_users: int) -> dict[str, Problem]:
    return {name: family(n_users) for name, family in families.items()}


def small() -> None:
    slowest = max(our.seconds for our, _ in race("1,000 users", sized(RANKS | REALS, 1000)))
    verdict("a class of 1,000 under 50 ms", f"{1000 * slowest:.0f} ms at worst", slowest < 0.05)
    race("10,000 users", sized(RANKS | REALS | {"distances, z = 5": distances}, 10**4))


def dense() -> None:
    race(
        "Every link present", {f"N = {n}, z = {z}": complete(n, z) for n in (4, 20, 100, 500) for z in (1, 2)}
    )


def ranks() -> None:
    least = min(gain for _, gain in race("Ranks, 100,000 users", sized(RANKS, 10**5), limit=20))
    verdict("3× faster than the fastest peer", f"{least:.1f}× at worst", least >= 3)


def reals() -> None:
    least = min(gain for _, gain in race("Real costs, 100,000 users", sized(REALS, 10**5), limit=20))
    verdict("at most 2× the fastest peer's time", f"{1 / least:.2f}× at worst", least >= 0.5)


def million() -> None:
    """Only OR-Tools takes part, as the fastest peer on a tenth as many users."""
    outcomes = race("Ranks, 1,000,000 users", sized(RANKS, 10**6), limit=180, peers=["OR-Tools"])
    peak = max(our.peak_bytes for our, _ in outcomes)
    verdict("under 2 GB", f"{peak / 1e9:.2f} GB", peak < 2e9)


def main() -> None:
    sections = {section.__name__: section for section in (small, dense, ranks, reals, million)}
    chosen = parse_sections(argparse.ArgumentParser(description=__doc__), sections).sections
    # Imported once here, so that no solver is charged for an import.
    PROCESSES.set_forkserver_preload(["zmlib", "scipy.sparse.csgraph", "ortools.graph.python.min_cost_flow"])
    for name in chosen:
        sections[name]()


if __name__ == "__main__":
    main()
