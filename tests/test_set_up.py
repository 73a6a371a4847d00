"""The environment can be built on every Python, and Binder takes large uploads."""

import json
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

INSTALL = runpy.run_path(str(ROOT / "tools" / "install.py"))


def test_the_pins_are_checked_for_every_python_that_gets_them():
    checked = [
        int(python.split(".")[1]) for python in runpy.run_path(str(ROOT / "tools" / "pins.py"))["PYTHONS"]
    ]
    assert checked == list(range(INSTALL["OLDEST"][1], INSTALL["NEWEST"][1] + 1))
    assert f"Python 3.{checked[0]} to 3.{checked[-1]}" in (ROOT / "README.md").read_text(encoding="utf-8")


def test_a_newer_python_falls_back_on_the_lower_bounds_and_says_so(capsys):
    assert "numpy==" in INSTALL["requirements"](INSTALL["NEWEST"]) and not capsys.readouterr().out
    assert INSTALL["requirements"]((3, 99)) == ""
    assert "lower bounds" in capsys.readouterr().out
    with pytest.raises(SystemExit, match="3.11 or newer"):
        INSTALL["requirements"]((3, 10))


@pytest.mark.skipif(
    os.name == "nt" or not shutil.which("bash"), reason="Binder runs this with bash, on Linux"
)
def test_binder_raises_the_limit_on_uploads(tmp_path):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"HOME": str(tmp_path), "PATH": path}
    subprocess.run(["bash", "binder/postBuild"], cwd=ROOT, env=environment, check=True)
    settings = json.loads((tmp_path / ".jupyter" / "jupyter_server_config.json").read_text())
    assert settings["ServerApp"]["tornado_settings"]["websocket_max_message_size"] > 100 * 2**20
