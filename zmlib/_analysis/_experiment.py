"""What fixes the numbers of a sweep, in the form in which a store keeps it."""

from typing import Any

import numpy as np

from ..ensemble import Ensemble

Experiment = dict[str, Any]


def described(ensemble: Ensemble) -> dict[str, Any]:
    """All that sampling draws from. The order counts, since it decides which network a seed gives."""
    users, towers, z = ensemble._users, ensemble._towers, ensemble._z
    laws = {
        "user_degrees": users.values,
        "user_chances": users.chances,
        "tower_degrees": towers.values,
        "tower_z": z,
        "tower_chances": towers.chances,
    }
    return {"users_per_tower": ensemble.users_per_tower} | {name: law.tolist() for name, law in laws.items()}


def difference(stored: Experiment, asked: Experiment) -> str | None:
    """How the stored experiment differs from the one asked for, if it does."""
    if len(stored["ensembles"]) != len(asked["ensembles"]):
        return f"its number of ensembles is {len(stored['ensembles'])}, not {len(asked['ensembles'])}"
    for index, (old, new) in enumerate(zip(stored["ensembles"], asked["ensembles"])):
        for name in new:
            # Another machine may round a Poisson law differently.
            if np.shape(old[name]) != np.shape(new[name]) or not np.allclose(
                old[name], new[name], 1e-12, 1e-13
            ):
                return f"its ensemble {index} differs in {name}"
    for name in "n_users", "message_passing":
        if stored[name] != asked[name]:
            return f"it has {name}={stored[name]}, not {asked[name]}"
    if stored["root"] != asked["root"]:
        return "it has another seed" + ("" if stored["seed"] is None else f", {stored['seed']}")
    return _measure_difference(stored["measure"], asked["measure"])


def _measure_difference(stored: dict[str, Any] | None, asked: dict[str, Any] | None) -> str | None:
    old, new = (measure["name"] if measure else None for measure in (stored, asked))
    if old != new:
        return f"it has measure={old}, not {new}"
    if stored and asked and stored["digest"] not in (None, asked["digest"]):
        return (
            f"the code of {new}, a value that it reads, or the version of Python has changed (if it still "
            'measures the same, set "digest" to null in the first line)'
        )
    return None
