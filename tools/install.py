"""Install the pinned environment and zmlib into this Python, with any extras that are named."""

from __future__ import annotations  # so that an old Python gets as far as the advice

import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
OLDEST, NEWEST = (3, 11), (3, 14)  # the Pythons that the pins have wheels for


def requirements(python: tuple[int, int]) -> str:
    """The pins, or none if they are older than this Python."""
    if python < OLDEST:
        sys.exit("zmlib needs Python 3.11 or newer: run make with PYTHON=python3.11")
    if python > NEWEST:
        print(
            f"Python {python[0]}.{python[1]} is newer than the pins, so the lower bounds in pyproject.toml "
            "are used instead. With another NumPy, seeded samples and the chapters' saved numbers may differ."
        )
        return ""
    lines = (ROOT / "binder" / "requirements.txt").read_text().splitlines(keepends=True)
    return "".join(line for line in lines if "==" in line)


def install(extras: list[str]) -> int:
    with tempfile.TemporaryDirectory() as folder:
        pins = Path(folder, "pins.txt")
        pins.write_text(requirements(sys.version_info[:2]))
        project = f".[{','.join(['notebooks', 'test', *extras])}]"
        command = [sys.executable, "-m", "pip", "install", "--quiet", "-r", str(pins), "--editable", project]
        return subprocess.run(command, cwd=ROOT).returncode


if __name__ == "__main__":
    sys.exit(install(sys.argv[1:]))
