"""Many samples of many ensembles, gathered into one table."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor, Future, as_completed
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from .._support import Floats, ReadOnlyArrays, Seed, frozen, generator, whole_number
from ..bp import zero_temperature_bp
from ..ensemble import Ensemble
from ..exact import max_matching

_Place = tuple[int, int]  # ensemble, realisation
_Row = dict[str, Any]


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(ReadOnlyArrays, Sequence[_Row]):
    """A table with a row (a dict) for each finished realisation: ``pandas.DataFrame(table)`` takes it.

    The columns are ``ensemble`` (its index), ``mean_degree``, ``users_per_tower``, ``z``, ``n_users``,
    ``realisation``, ``capacity``, ``capacity_density``, and the ensemble's ``theory``, ``mean`` and
    ``standard_error``. Message passing adds ``bp_capacity`` and ``certified``.

    Attributes
    ----------
    theory, mean, standard_error : array
        C/N, one for each ensemble. A mean of no realisation, or an error of fewer than two, is NaN.
    complete : bool
        False after an interrupt or a failure.
    failures : dict
        The exception of each failed (ensemble, realisation).
    """

    ensembles: tuple[Ensemble, ...]
    theory: Floats
    complete: bool
    failures: dict[_Place, BaseException]
    _results: dict[_Place, _Row]

    def column(self, name: str = "capacity_density") -> list[Floats]:
        """A column, as an array of the finished realisations for each ensemble."""
        rows = self._results.values() if name == "capacity_density" else self._rows  # the rows need its mean
        columns: list[list[Any]] = [[] for _ in self.ensembles]
        for (index, _), row in zip(self._results, rows):
            if name not in row:
                raise ValueError(f"There is no column {name!r}: give one of {', '.join(row)}.")
            columns[index].append(row[name])
        return [np.array(values) for values in columns]

    @cached_property
    def mean(self) -> Floats:
        return means(self.column())

    @cached_property
    def standard_error(self) -> Floats:
        return standard_errors(self.column())

    @cached_property
    def _rows(self) -> list[_Row]:
        described = [
            {"ensemble": index, "mean_degree": round(e.mean_degree, 10)}
            | {"users_per_tower": round(e.users_per_tower, 10), "z": e.z}
            for index, e in enumerate(self.ensembles)
        ]
        summaries = {name: getattr(self, name).tolist() for name in ("theory", "mean", "standard_error")}
        return [
            described[index]
            | {"realisation": realisation}
            | result
            | {k: v[index] for k, v in summaries.items()}
            for (index, realisation), result in self._results.items()
        ]

    def __getitem__(self, index: Any) -> Any:
        return np.concatenate(self.column(index)) if isinstance(index, str) else self._rows[index]

    def __len__(self) -> int:
        return len(self._results)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sweep) and repr(self._rows) == repr(other._rows)  # so that NaN equals NaN

    def __repr__(self) -> str:
        return f"Sweep(ensembles={len(self.ensembles)}, rows={len(self)}, complete={self.complete})"


def means(runs: list[Floats]) -> Floats:
    return frozen(np.array([run.mean() if len(run) else np.nan for run in runs]))


def standard_errors(runs: list[Floats]) -> Floats:
    return frozen(np.array([run.std(ddof=1) / len(run) ** 0.5 if len(run) > 1 else np.nan for run in runs]))


def sweep(
    ensembles: Iterable[Ensemble],
    n_users: int = 1000,
    realisations: int = 70,
    seed: Seed = 0,
    executor: Executor | None = None,
    *,
    message_passing: bool = False,
    progress: bool = True,
) -> Sweep:
    """Sample each ensemble many times, and set the exact capacities beside the theory.

    Parameters
    ----------
    seed : int or Generator
        It alone fixes the numbers: they do not depend on the executor, or on the order of finishing.
    executor : concurrent.futures.Executor, optional
        It runs one task for each realisation, and is left open.
    message_passing : bool
        Solve each network by ``zero_temperature_bp`` too.
    progress : bool
        Show a progress bar.

    Warns
    -----
    RuntimeWarning
        After an interrupt or a failed task. What has finished is still returned; if nothing has, the first
        failure is raised.

    Examples
    --------
    >>> table = sweep([Ensemble.regular(3, 9, z=2)], n_users=90, realisations=3, progress=False)
    >>> len(table), table[0]["capacity"], table.theory.round(4).tolist()
    (3, 60, [0.6667])
    """
    from tqdm.auto import tqdm

    listed = (ensembles,) if isinstance(ensembles, Ensemble) else tuple(ensembles)
    for ensemble in listed:
        if not isinstance(ensemble, Ensemble):
            raise TypeError(f"ensembles holds {ensemble!r}: give a list of Ensemble objects.")
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"executor is {executor!r}: give a concurrent.futures.Executor, or None.")
    n_users, repeats = whole_number(n_users, "n_users", 1), whole_number(realisations, "realisations", 1)
    root = int(generator(seed).integers(2**63))
    theory = frozen(np.array([ensemble.solve().capacity_density for ensemble in listed]))
    # Round by round, so that an interrupt leaves something of every ensemble.
    tasks = {
        (index, repeat): partial(_realise, ensemble, n_users, (root, index, repeat), message_passing)
        for repeat in range(repeats)
        for index, ensemble in enumerate(listed)
    }
    outcomes: dict[_Place, Any] = {}
    with tqdm(total=len(tasks), unit="network", disable=not progress, leave=False) as bar:
        _run(tasks, executor, outcomes, bar.update)
    failures = {place: error for place, error in sorted(outcomes.items()) if isinstance(error, BaseException)}
    results = {place: outcomes[place] for place in sorted(outcomes) if place not in failures}
    if failures and not results:
        raise next(iter(failures.values()))
    if len(results) < len(tasks):
        cause = (
            f"{len(failures)} failed, the first with {next(iter(failures.values()))!r}" if failures else ""
        )
        warnings.warn(
            f"The table holds {len(results)} of {len(tasks)} realisations: {cause or 'interrupted'}.",
            RuntimeWarning,
            stacklevel=2,
        )
    return Sweep(listed, theory, len(results) == len(tasks), failures, results)


def _realise(ensemble: Ensemble, n_users: int, seed: tuple[int, ...], message_passing: bool) -> _Row:
    net = ensemble.sample(n_users, np.random.default_rng(seed))
    capacity = max_matching(net).capacity
    row: _Row = {"n_users": n_users, "capacity": capacity, "capacity_density": capacity / n_users}
    if message_passing:
        cold = zero_temperature_bp(net)
        row |= {"bp_capacity": cold.capacity, "certified": cold.certified}
    return row


def _run(
    tasks: dict[_Place, Any], executor: Executor | None, outcomes: dict[_Place, Any], tick: Callable[[], Any]
) -> None:
    """Record each task's result or exception, until all have ended or the user interrupts."""
    futures: dict[Future[_Row], _Place] = {}

    def record(place: _Place, outcome: Callable[[], Any]) -> None:
        try:
            outcomes[place] = outcome()
        except Exception as error:
            outcomes[place] = error

    try:
        for place, task in tasks.items():
            if executor is None:
                record(place, task)
                tick()
            else:
                try:
                    futures[executor.submit(task)] = place
                except Exception as error:  # a pool that has broken takes no more tasks
                    outcomes[place] = error
        for future in as_completed(futures):
            record(futures[future], future.result)
            tick()
    except KeyboardInterrupt:
        for future, place in futures.items():
            if not future.cancel() and future.done() and future.exception() is None:
                outcomes[place] = future.result()
