"""Time a solver in a process of its own, and report against a target. It needs Linux or macOS."""

import argparse
import multiprocessing
import resource
import signal
import sys
import time
from collections.abc import Callable, Mapping
from math import inf
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

import zmlib as zm

PROCESSES = multiprocessing.get_context("forkserver")  # a child's peak memory then owes nothing to ours
Solver = Callable[[Any], Any]  # returns our result, or a peer's capacity, or a peer's capacity and cost


class Result(NamedTuple):
    seconds: float
    peak_bytes: int = 0
    capacity: int = 0
    cost: float = 0


def run_once(solver: Solver, problem: Any, time_out: float) -> Result:
    signal.setitimer(signal.ITIMER_PROF, time_out)  # its signal ends the process, even inside compiled code
    start = time.thread_time()  # under that timer, process_time counts only whole ticks
    answer = solver(problem)
    seconds = time.thread_time() - start
    signal.setitimer(signal.ITIMER_PROF, 0)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    if isinstance(answer, zm.Matching | zm.Allocation):
        assert answer.verify(), "the proof fails"
        answer = answer.capacity, getattr(answer, "cost", 0)
    figures = answer if isinstance(answer, tuple) else (answer,)
    return Result(seconds, peak if sys.platform == "darwin" else 1024 * peak, *figures)


def report_runs(solver: Solver, problem: Any, time_out: float, repeat_for: float, parent: Connection) -> None:
    start = time.perf_counter()
    for _ in range(7):
        parent.send(run_once(solver, problem, time_out))
        if time.perf_counter() - start > repeat_for:
            break


def measure(solver: Solver, problem: Any, time_out: float, repeat_for: float = 3) -> Result:
    """The quickest of up to seven runs. It takes an infinite time if the first outlasts the time-out."""
    inbox, outbox = PROCESSES.Pipe(duplex=False)
    arguments = solver, problem, time_out, repeat_for, outbox
    child = PROCESSES.Process(target=report_runs, args=arguments, daemon=True)
    child.start()
    outbox.close()
    results = [Result(inf)]
    try:
        while True:
            results.append(inbox.recv())
    except EOFError:
        child.join()
    if child.exitcode not in (0, -signal.SIGPROF):
        sys.exit(f"{solver} failed with the exit status {child.exitcode}.")
    return min(results)


def measure_ours(solver: Solver, problem: Any, repeat_for: float = 3) -> Result:
    result = measure(solver, problem, 300, repeat_for)
    return result if result.seconds < inf else sys.exit("zmlib gave no answer in five minutes.")


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def table(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    row(*columns)
    row("---", *["---:"] * (len(columns) - 1))


def milliseconds(seconds: float, time_out: float) -> str:
    if seconds == inf:
        return f"> {1000 * time_out:,.0f}"
    return f"{1000 * seconds:,.{2 if seconds < 0.01 else 0}f}"


def verdict(target: str, measured: str, met: bool) -> None:
    print(f"\nTarget: {target}. Measured: {measured}. **{'Met' if met else 'Missed'}.**", flush=True)


def parse_sections(parser: argparse.ArgumentParser, sections: Mapping[str, Any]) -> argparse.Namespace:
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(sections)} (default: all)")
    options = parser.parse_args()
    if unknown := [name for name in options.sections if name not in sections]:
        parser.error(f"there is no section {unknown[0]!r}: choose from {', '.join(sections)}")
    options.sections = options.sections or list(sections)
    return options
