"""What was written against version 0.1.0, or stored with it, still works."""

import io
import json
import pickle
import subprocess
import sys
import tarfile
from pathlib import Path

import numpy as np
import pytest
import release_probes as probes
from support import ROOT

COMMIT = "47660b0"
RECORD = Path(__file__).with_name("0.1.0")
BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def recorded(name):
    return json.loads((RECORD / f"{name}.json").read_text())


def accepts_every_call(new, old):
    by_position = [parameter for parameter in old if parameter[1] in BY_POSITION]
    defaults = {name: default for name, _, default in new}
    added = [parameter for parameter in new if parameter[0] not in [name for name, _, _ in old]]
    return (
        [parameter[:2] for parameter in new[: len(by_position)]] == [p[:2] for p in by_position]
        and all(name in defaults and default in (None, defaults[name]) for name, _, default in old)
        and all(default is not None or kind.startswith("VAR") for _, kind, default in added)
    )


def test_public_names_and_their_parameters_still_work():
    today = probes.interface()
    for name, parameters in recorded("interface").items():
        assert name in today
        assert parameters is None or accepts_every_call(today[name], parameters), name


@pytest.mark.parametrize(
    ("new", "compatible"),
    [
        (lambda net, z=2, more=1, *, tol=0, **style: 0, True),
        (lambda net, z=2, tol=0: 0, True),
        (lambda net, more=1, z=2, *, tol=0: 0, False),
        (lambda net, z=3, *, tol=0: 0, False),
        (lambda net, *, z=2, tol=0: 0, False),
        (lambda net, z=2: 0, False),
        (lambda net, z=2, *, more, tol=0: 0, False),
    ],
)
def test_a_changed_signature_is_noticed(new, compatible):
    old = probes.parameters(lambda net, z=2, *, tol=0: 0)
    assert accepts_every_call(probes.parameters(new), old) == compatible


def test_the_flags_give_the_same_json():
    today = probes.command_line()
    for command, answer in recorded("command_line").items():
        assert answer.keys() <= today[command].keys(), command
        for key, value in answer.items():
            if key == "read_as":
                assert isinstance(today[command][key], str)
            elif key == "unserved":  # which of several equals is left out is no promise
                assert len(today[command][key]) == len(value), command
            else:
                assert today[command][key] == value, (command, key)


def test_a_seed_gives_the_same_sample_and_the_same_sweep():
    answers = recorded("seeded")
    version = answers.pop("numpy")
    if np.__version__ != version:
        assert f"numpy=={version}" in (ROOT / "binder" / "requirements.txt").read_text()
        pytest.skip(f"NumPy keeps its random numbers only within a version, and {version} is the pinned one")
    assert probes.seeded() == answers


def test_pickles_open_whole():
    stored = pickle.loads((RECORD / "results.pickle").read_bytes())
    for name, expected in recorded("stored").items():
        for thing in stored[name], pickle.loads(pickle.dumps(stored[name])):
            found = probes.contents(thing)
            assert {key: found[key] for key in expected} == expected, name
            assert repr(thing)


def test_a_pickle_opens_before_zmlib_is_imported():
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer)['network'])"
    printed = subprocess.check_output(
        [sys.executable, "-c", code], input=(RECORD / "results.pickle").read_bytes()
    )
    assert printed.startswith(b"Network(7 users")


def test_the_assignment_csv_is_written_and_read_as_it_was(tmp_path):
    assert probes.read_back(RECORD / "assignment.csv") == recorded("assignment")
    probes.awkward_matching().to_csv(tmp_path / "assignment.csv")
    assert (tmp_path / "assignment.csv").read_bytes() == (RECORD / "assignment.csv").read_bytes()


@pytest.mark.released_chapters
@pytest.mark.parametrize("number", range(1, 12))
def test_a_readers_copy_of_a_chapter_still_runs(number, tmp_path, monkeypatch):
    try:
        archive = subprocess.check_output(["git", "archive", COMMIT, "notebooks"], cwd=ROOT)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"the released chapters are in commit {COMMIT}, which this copy's history lacks")
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        (name,) = [name for name in files.getnames() if name.startswith(f"notebooks/{number:02}-")]
        (tmp_path / "copy.ipynb").write_bytes(files.extractfile(name).read())
    monkeypatch.delenv("MPLBACKEND")
    # Only nbval sees an error inside a widget.
    command = [sys.executable, "-m", "pytest", "--nbval-lax", "--nbval-current-env", "copy.ipynb"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout
