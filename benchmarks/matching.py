"""Time ``zmlib.max_matching`` beside its peers, on the same networks, and print Markdown tables.

Every solver is timed from index arrays to its answer, set-up included, in a process of its own. A time is
the best of up to seven runs: those that start within 3 s (0.3 s for the shapes, and 20 s for scale). It is
processor time. All capacities must agree, and ours must verify. It needs the ``bench`` extra, and Linux or
macOS.
"""

import argparse
import platform
import sys
from collections.abc import Iterable, Iterator, Mapping
from importlib.metadata import version
from itertools import product
from math import inf
from statistics import geometric_mean

import numpy as np
from families import FAMILIES, ORDERS, SHAPES, Problem
from peers import PEERS, networkx_flow
from timing import PROCESSES, Solver, measure, measure_ours, milliseconds, parse_sections, row, table, verdict

import zmlib as zm


def ours(problem: Problem) -> zm.Matching:
    pairs, n, m, z = problem
    return zm.max_matching(zm.Network.from_edges(pairs, z, range(n), range(m)))


def race(problem: Problem, peers: Mapping[str, Solver], time_out: float) -> dict[str, float]:
    """The seconds that we and each peer take: infinity for a peer that runs out of time."""
    our = measure_ours(ours, problem)
    seconds = {"zmlib": our.seconds}
    for name, peer in peers.items():
        result = measure(peer, problem, time_out)
        if result.seconds < inf and result.capacity != our.capacity:
            sys.exit(f"{name} finds the capacity {result.capacity}, but zmlib finds {our.capacity}.")
        seconds[name] = result.seconds
    return seconds


def families(n_users: int) -> Iterator[tuple[str, Problem]]:
    for name, family in FAMILIES.items():
        yield name, family(n_users, np.random.default_rng(0))


def against_the_fastest(n_users: int, time_out: float) -> None:
    table(f"{n_users:,} users (ms)", "network", "zmlib", *PEERS, "fastest peer ÷ zmlib")
    gains = []
    for name, problem in families(n_users):
        seconds = race(problem, PEERS, time_out)
        gains.append(min(time_out, *(seconds[peer] for peer in PEERS)) / seconds["zmlib"])
        row(name, *(milliseconds(s, time_out) for s in seconds.values()), f"{gains[-1]:.1f}")
    mean = geometric_mean(gains)
    verdict(
        "at 1,000,000 users, 3× faster in the geometric mean and slower on none",
        f"{mean:.1f}×, and {min(gains):.1f}× at worst",
        mean >= 3 and min(gains) >= 1,
    )


def large(shrink: int) -> None:
    against_the_fastest(10**6 // shrink, time_out=20 / shrink)


def small(shrink: int) -> None:
    n_users, peers = 10**4 // shrink, {**PEERS, "NetworkX": networkx_flow}
    table(f"{n_users:,} users (ms)", "network", "zmlib", *peers, "zmlib ÷ SciPy flow")
    ratios = []
    for name, problem in families(n_users):
        seconds = race(problem, peers, time_out=3)
        ratios.append(seconds["zmlib"] / seconds["SciPy flow"])
        row(name, *(milliseconds(s, time_out=3) for s in seconds.values()), f"{ratios[-1]:.2f}")
    verdict("at most 2× SciPy's maximum flow", f"{max(ratios):.2f}× at worst", max(ratios) <= 2)


def against_peers_on_shapes(n_users: int, names: Iterable[str], orders: Iterable[str]) -> None:
    """Only the fastest peer matters here, so each is stopped once it has taken as long as the best so far."""
    table(f"Shapes of {n_users:,} users (ms)", "network", "zmlib", "fastest peer", "its time", "zmlib ÷ peer")
    ratios = []
    for name, order in product(names, orders):
        problem = ORDERS[order](SHAPES[name](n_users))
        our = measure_ours(ours, problem, repeat_for=0.3)
        fastest, seconds = "none", 2 * our.seconds
        for peer in sorted(PEERS, key=lambda peer: not peer.startswith("SciPy matching")):
            result = measure(PEERS[peer], problem, seconds, repeat_for=0.3)
            if result.seconds < inf and result.capacity != our.capacity:
                sys.exit(f"{peer} finds the capacity {result.capacity}, but zmlib finds {our.capacity}.")
            if result.seconds < seconds:
                fastest, seconds = peer, result.seconds
        ratios.append(our.seconds / seconds)
        above, below = ("> ", "< ") if fastest == "none" else ("", "")
        cells = f"{1000 * our.seconds:,.0f}", fastest, f"{above}{1000 * seconds:,.0f}"
        row(f"{name}, {order}", *cells, f"{below}{ratios[-1]:.2f}")
    measured = f"{sum(ratio <= 2 for ratio in ratios)} of {len(ratios)}, and {max(ratios):.1f}× at worst"
    verdict("at most 2× the fastest peer on each", measured, max(ratios) <= 2)


def shapes(shrink: int) -> None:
    against_peers_on_shapes(10**5 // shrink, SHAPES, ORDERS)


def large_shapes(shrink: int) -> None:
    against_peers_on_shapes(500_000 // shrink, ["chain", "ring", "open honeycomb"], ["in order", "shuffled"])


def scale(shrink: int) -> None:
    sizes = 10**6 // shrink, 10**7 // shrink
    table("Scale", "network", *(f"{n:,} users (s)" for n in sizes), "ratio", "links", "peak memory (GB)")
    ratios, peaks = [], []
    for name in "Poisson ⟨k⟩=4, z=2", "Poisson ⟨k⟩=4, z=10":
        problems = [FAMILIES[name](n, np.random.default_rng(0)) for n in sizes]
        # Long enough for both sizes to be repeated: a first run also pays for memory never used before.
        base, big = (measure_ours(ours, problem, repeat_for=20) for problem in problems)
        ratios.append(big.seconds / base.seconds)
        peaks.append(big.peak_bytes / 1e9)
        times = f"{base.seconds:.2f}", f"{big.seconds:.2f}", f"{ratios[-1]:.1f}"
        row(name, *times, f"{len(problems[1].pairs):,}", f"{peaks[-1]:.2f}")
    verdict(
        "10,000,000 users in at most 20× the time of 1,000,000, and under 4 GB with the input",
        f"{max(ratios):.1f}× and {max(peaks):.2f} GB at worst",
        max(ratios) <= 20 and max(peaks) < 4,
    )


def main() -> None:
    sections = {section.__name__: section for section in (large, small, shapes, large_shapes, scale)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a tenth of the sizes that the targets are for")
    options = parse_sections(parser, sections)
    # Imported once here, so that no solver is charged for an import.
    PROCESSES.set_forkserver_preload(
        [
            "zmlib",
            "scipy.sparse.csgraph",
            "scipy.spatial",
            "networkx",
            "igraph",
            "ortools.graph.python.max_flow",
        ]
    )
    packages = (f"{name} {version(name)}" for name in ("numpy", "scipy", "ortools", "igraph", "networkx"))
    print(
        f"Python {platform.python_version()} on {platform.system()} {platform.machine()};",
        ", ".join(packages),
    )
    if options.quick:
        print("A quick run: the targets are set for sizes ten times these, so its verdicts are no test.")
    for name in options.sections:
        sections[name](10 if options.quick else 1)


if __name__ == "__main__":
    main()
