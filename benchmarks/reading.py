"""Time ``zmlib.read`` on growing tables, beside NetworkX and, if it is given, another copy of zmlib.

Run it as ``python benchmarks/reading.py [SECTION ...] [--beside FOLDER]``, where FOLDER holds the other
copy's ``zmlib``. Linear growth shows as a steady cost for each line. Times are CPU seconds.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

SECTIONS = {  # a header, and a line
    "integers": ("", "{} {}\n"),
    "text": ("", "student-{} project-{}\n"),
    "ratings": ("student,project,rating\n", '"student {}",project {},{}\n'),
}
# Each reader runs in a process of its own, so that its peak memory is its own too.
MEASURE = """
import resource, sys, time
from {module} import {function} as load
start = time.process_time()
loaded = load(sys.argv[1])
seconds = time.process_time() - start
n_links = loaded.n_links if hasattr(loaded, "n_links") else loaded.number_of_edges()
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
print(seconds, peak, n_links)
"""


def write_edge_list(path: Path, n_lines: int, section: str) -> int:
    """Write random links, four for each user and eight for each tower, and count the distinct ones."""
    rng = np.random.default_rng(0)
    users = rng.integers(n_lines // 4, size=n_lines)
    towers = n_lines + rng.integers(n_lines // 8, size=n_lines)  # NetworkX has one name space for both sides
    header, line = SECTIONS[section]
    with path.open("w") as file:
        file.write(header)
        file.writelines(map(line.format, users, towers, rng.integers(1, 6, size=n_lines)))
    return len(np.unique(users * 2 * n_lines + towers))


def measure(module: str, function: str, folder: Path, path: Path, n_links: int, repeats: int) -> str:
    """The best time and its peak memory, as a cell of the table."""
    command = [sys.executable, "-c", MEASURE.format(module=module, function=function), str(path)]
    environment = os.environ | {"PYTHONPATH": str(folder)}
    runs = [subprocess.check_output(command, cwd=folder, env=environment).split() for _ in range(repeats)]
    seconds, peak, found = min(tuple(map(float, run)) for run in runs)
    assert found == n_links, f"{found} links were read, of {n_links}"
    return f"{seconds:.2f} s, {peak:.0f} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--lines", type=int, nargs="+", default=[250_000, 1_000_000])
    parser.add_argument("--repeats", type=int, default=2, help="the best of this many runs is shown")
    parser.add_argument("--beside", type=Path, metavar="FOLDER", help="a folder with another zmlib in it")
    given = parser.parse_args()
    if unknown := set(given.sections) - set(SECTIONS):
        parser.error(f"there is no section {unknown.pop()!r}")
    here = Path(__file__).resolve().parents[1]
    copies = {"zmlib": here} | ({"The other zmlib": given.beside.resolve()} if given.beside else {})
    print(f"| Table | Lines | {' | '.join(copies)} | NetworkX |\n|---|--:|{'--:|' * len(copies)}--:|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.txt")
        for section in given.sections or SECTIONS:
            for n_lines in given.lines:
                task = path, write_edge_list(path, n_lines, section), given.repeats
                cells = [measure("zmlib", "read", copy, *task) for copy in copies.values()]
                plain = not SECTIONS[section][0]  # NetworkX reads no header and no quotes
                cells.append(measure("networkx", "read_edgelist", here, *task) if plain else "")
                print(f"| {section} | {n_lines:,} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
