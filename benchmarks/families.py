"""The networks that the exact solver is timed on, as plain index arrays."""

from collections.abc import Callable
from functools import partial
from math import isqrt, prod
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.spatial import KDTree

Ints = NDArray[np.int64]


class Problem(NamedTuple):
    """What every solver starts from. No (user, tower) pair is repeated."""

    pairs: Ints
    n_users: int
    n_towers: int
    z: int


def _simple(users: Ints, towers: Ints, n_users: int, n_towers: int, z: int, rng: Generator) -> Problem:
    """Drop the few repeated links and shuffle the rest, so that no solver gets them sorted for free."""
    keys = np.sort(users * n_towers + towers)
    keys = rng.permutation(keys[np.diff(keys, prepend=-1) > 0])
    return Problem(np.column_stack(np.divmod(keys, n_towers)), n_users, n_towers, z)


def poisson(n: int, rng: Generator, mean_degree: float, z: int) -> Problem:
    """The paper's ensemble at N = zM: users have Poisson links, and towers z + Poisson."""
    m = n // z
    towers = np.arange(m).repeat(z + rng.poisson(mean_degree * z - z, m))
    return _simple(rng.integers(n, size=len(towers)), towers, n, m, z, rng)


def regular(n: int, rng: Generator, k: int, q: int, z: int) -> Problem:
    m = n * k // q
    return _simple(np.arange(n).repeat(k), rng.permutation(n * k) % m, n, m, z, rng)


def three_choices(n: int, rng: Generator) -> Problem:
    """Cuckoo hashing just under its threshold of N/M = 0.918, where augmenting paths grow long."""
    m = round(n / 0.915)
    return _simple(np.arange(n).repeat(3), rng.integers(m, size=3 * n), n, m, 1, rng)


def power_law(n: int, rng: Generator, exponent: float, mean_degree: int, z: int) -> Problem:
    """The static model: on both sides, a link picks a node with a weight that is a power of its rank."""

    def ends(n_nodes: int) -> Ints:
        weights = np.arange(1, n_nodes + 1) ** (-1 / (exponent - 1))
        degrees = rng.multinomial(mean_degree * n, weights / weights.sum())
        return rng.permutation(rng.permutation(n_nodes).repeat(degrees))

    return _simple(ends(n), ends(n // z), n, n // z, z, rng)


def geometric(n: int, rng: Generator, mean_degree: float, z: int) -> Problem:
    """Users and towers at random in the unit square, linked within a fixed distance."""
    m = n // z
    radius = np.sqrt(mean_degree / (np.pi * m))
    users, towers = KDTree(rng.random((n, 2))), KDTree(rng.random((m, 2)))
    near = users.sparse_distance_matrix(towers, radius, output_type="ndarray")
    return _simple(near["i"], near["j"], n, m, z, rng)


FAMILIES: dict[str, Callable[[int, Generator], Problem]] = {
    "Poisson ⟨k⟩=2, z=2": partial(poisson, mean_degree=2, z=2),
    "Poisson ⟨k⟩=4, z=2": partial(poisson, mean_degree=4, z=2),
    "Poisson ⟨k⟩=4, z=10": partial(poisson, mean_degree=4, z=10),
    "regular k=3, q=6, z=2": partial(regular, k=3, q=6, z=2),
    "three choices, z=1": three_choices,
    "power law, z=2": partial(power_law, exponent=2.5, mean_degree=5, z=2),
    "geometric, z=10": partial(geometric, mean_degree=5, z=10),
}


def _ordered(users: Ints, towers: Ints, n: int, z: int = 1) -> Problem:
    """Keep the links whose tower exists, among n // z, in the order of their users."""
    m = n // z
    keys = np.unique((users * m + towers)[(towers >= 0) & (towers < m)])
    return Problem(np.column_stack(np.divmod(keys, m)), n, m, z)


def banded(n: int, steps: list[int], periodic: bool = False, z: int = 1) -> Problem:
    """User i links to the towers i // z + step. That gives chains, rings, and lattices wound as a helix."""
    users = np.arange(n).repeat(len(steps))
    towers = users // z + np.tile(steps, n)
    return _ordered(users, towers % (n // z) if periodic else towers, n, z)


def lattice(*sides: int, periodic: bool = False) -> Problem:
    """A piece of the square or cubic lattice, with users and towers alternating as on a chessboard."""
    cell = np.arange(prod(sides)).reshape(sides)
    is_user = (np.indices(sides).sum(axis=0) % 2 == 0).ravel()
    index = np.where(is_user, is_user.cumsum(), (~is_user).cumsum()) - 1
    bonds = []
    for axis, side in enumerate(sides):
        starts = np.arange(side if periodic else side - 1)
        bonds.append([cell.take(starts, axis).ravel(), cell.take((starts + 1) % side, axis).ravel()])
    one, other = np.concatenate(bonds, axis=1)
    users, towers = index[np.where(is_user[one], [one, other], [other, one])]
    pairs = np.column_stack([users, towers])[np.lexsort((towers, users))]
    return Problem(pairs, int(is_user.sum()), int((~is_user).sum()), 1)


def square(n: int, periodic: bool = False) -> Problem:
    side = 2 * isqrt(n // 2)
    return lattice(side, side, periodic=periodic)


def honeycomb(n: int, periodic: bool = False, z: int = 1) -> Problem:
    return banded(n, [0, 1, isqrt(n // z)], periodic, z)


def diluted(problem: Problem, kept: float) -> Problem:
    return problem._replace(pairs=problem.pairs[np.random.default_rng(0).random(len(problem.pairs)) < kept])


def layered_chain(n: int, width: int = 4) -> Problem:
    """Each layer of users links to all the towers of its own layer and of the next."""
    users = np.arange(n).repeat(2 * width)
    return _ordered(users, users // width * width + np.tile(np.arange(2 * width), n), n)


def triangular(n: int) -> Problem:
    """A full triangular matrix, with as many links as a square lattice of n users."""
    size = isqrt(8 * n)
    return _ordered(*np.triu_indices(size), size)


def sparse_triangular(n: int) -> Problem:
    """The diagonal, which is the only perfect matching, and three entries at random to the right of it."""
    users = np.arange(n).repeat(4)
    shares = np.random.default_rng(0).random(4 * n) * (np.arange(4 * n) % 4 > 0)
    return _ordered(users, users + (shares * (n - users)).astype(np.int64), n)


def hub(n: int) -> Problem:
    """Every user reaches tower 0, and shares one more tower with two other users."""
    towers = np.column_stack([np.zeros(n, np.int64), 1 + np.arange(n) // 3]).ravel()
    return Problem(np.column_stack([np.arange(n).repeat(2), towers]), n, int(towers.max()) + 1, 2)


# Each takes the number of users, which it may round.
SHAPES: dict[str, Callable[[int], Problem]] = {
    "chain": lambda n: banded(n, [0, 1]),
    "ring": lambda n: banded(n, [0, 1], periodic=True),
    "ladder": lambda n: lattice(n, 2),
    "strip of width 10": lambda n: lattice(n // 5, 10),
    "layered chain": layered_chain,
    "open honeycomb": honeycomb,
    "open honeycomb, z=2": partial(honeycomb, z=2),
    "periodic honeycomb": partial(honeycomb, periodic=True),
    "diluted honeycomb": lambda n: diluted(honeycomb(n), 0.9),
    "barely diluted honeycomb": lambda n: diluted(honeycomb(n), 0.999),
    "open square": square,
    "open square, odd side": lambda n: lattice(*[2 * isqrt(n // 2) + 1] * 2),
    "periodic square": partial(square, periodic=True),
    "diluted square": lambda n: diluted(square(n), 0.8),
    "open cubic": lambda n: lattice(*[round((2 * n) ** (1 / 3))] * 3),
    "triangular matrix": triangular,
    "sparse triangular matrix": sparse_triangular,
    "hub": hub,
}


def shuffled(problem: Problem, rng: Generator) -> Problem:
    """The same network, with its nodes numbered at random."""
    pairs, n, m, z = problem
    return _simple(rng.permutation(n)[pairs[:, 0]], rng.permutation(m)[pairs[:, 1]], n, m, z, rng)


def backwards(problem: Problem) -> Problem:
    """The same network, numbered from its other end."""
    pairs, n, m, z = problem
    return Problem(np.array([n - 1, m - 1]) - pairs[::-1], n, m, z)


ORDERS: dict[str, Callable[[Problem], Problem]] = {
    "in order": lambda problem: problem,
    "backwards": backwards,
    "shuffled": lambda problem: shuffled(problem, np.random.default_rng(0)),
}
