import os
import sys
from types import SimpleNamespace

import pytest

from zmlib._cli import _lab, main

CHOICES = "student,rank,choice 1,choice 2\nAda,1,north,\nBo,2,north,\nZoë,3,north,south\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "choices.csv").write_text(CHOICES, encoding="utf-8")
    (tmp_path / "z.csv").write_text("project,capacity\nnorth,2\nsouth,1\nspare,4\n")
    (tmp_path / "doubtful.csv").write_text('"wiz\nard",wand\nHarry,holly\n')
    (tmp_path / "bits.txt").write_text("1 0\n0 1\n1 1\n")
    return tmp_path


@pytest.fixture
def chapters(folder, monkeypatch):
    (folder / "source").mkdir()
    for name in "02-next.ipynb", "01-first.ipynb":
        (folder / "source" / name).write_text(f"the original of {name}")
    monkeypatch.setattr(_lab, "HOMES", (folder / "absent", folder / "source"))


def test_lab_never_overwrites_a_notebook(chapters, folder, capsys):
    assert main(["lab", "my/book", "--copy-only"]) == 0
    first, second = sorted((folder / "my" / "book").iterdir())
    first.write_text("my notes")
    second.unlink()
    assert main(["lab", "my/book", "--copy-only"]) == 0
    assert (first.read_text(), second.read_text()) == ("my notes", "the original of 02-next.ipynb")
    assert "already there: 01-first.ipynb" in capsys.readouterr().out
    assert main(["lab", "z.csv", "--copy-only"]) == 2


@pytest.mark.parametrize("user_id", [0, 1000])
def test_lab_opens_the_first_chapter_on_loopback(user_id, chapters, folder, monkeypatch):
    arguments = []
    monkeypatch.setitem(sys.modules, "jupyterlab.labapp", SimpleNamespace(main=arguments.extend))
    monkeypatch.setattr(os, "geteuid", lambda: user_id, raising=False)
    assert main(["lab"]) == 0
    assert arguments[:3] == [
        "--ip=127.0.0.1",
        f"--ServerApp.root_dir={(folder / 'zmlib-chapters').resolve()}",
        "--LabApp.default_url=/lab/tree/01-first.ipynb",
    ]
    assert arguments[3:] == ["--allow-root"] * (user_id == 0)


def test_lab_without_jupyterlab_says_how_to_get_it(chapters, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "jupyterlab.labapp", None)
    assert main(["lab", "--copy-only"]) == 0
    assert main(["lab"]) == 2
    assert 'pip install ".[notebooks]"' in capsys.readouterr().err
