"""Make binder/requirements.txt, or check that it resolves to wheels wherever the README says that it does."""

import itertools
import subprocess
import sys
import tempfile
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PINS = ROOT / "binder" / "requirements.txt"
HEADER = "# The one pinned environment, for Binder and the Makefile. Made by `make pins`: do not edit.\n"
# Debian 12 has 3.11.2, and some packages leave out early patch releases.
PYTHONS = ["3.11.0", "3.12.0", "3.13.0", "3.14.0"]
PLATFORMS = [
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
    "aarch64-pc-windows-msvc",
]
NO_WHEELS = ("3.11.0", "aarch64-pc-windows-msvc")  # PyYAML, which Jupyter needs, starts at 3.12 there


def resolve(requirements: str, *options: str) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-m", "uv", "pip", "compile", "-", "--only-binary=:all:", "--system-certs"]
    command += ["--no-header", "--no-annotate", "--quiet", *options]
    return subprocess.run(command, input=requirements, capture_output=True, text=True, cwd=ROOT)


def pinned() -> str:
    return "".join(line for line in PINS.read_text().splitlines(keepends=True) if "==" in line)


def project() -> str:
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = declared["optional-dependencies"]
    return "\n".join(declared["dependencies"] + extras["notebooks"] + extras["test"]) + "\n"


def make() -> None:
    """Keep each pin that still fits. To move one, change its limit or delete its line first."""
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "pins.txt")
        draft.write_text(pinned())
        options = ["--universal", "--fork-strategy=fewest", "--constraints=tools/pin-limits.txt"]
        run = resolve(project(), *options, f"--python-version={PYTHONS[0]}", f"--output-file={draft}")
        if run.returncode:
            sys.exit(run.stderr)
        PINS.write_text(HEADER + draft.read_text() + ".\n")  # pip runs from the root, so "." is zmlib


def fault(python: str, platform: str) -> str:
    """The pins and zmlib's own needs must resolve to wheels, and to nothing that is not pinned."""
    run = resolve(pinned() + project(), f"--python-version={python}", f"--python-platform={platform}")
    unpinned = set(run.stdout.split()) - set(pinned().split())
    return run.stderr if run.returncode else f"not pinned: {unpinned}" if unpinned else ""


def check() -> None:
    targets = [target for target in itertools.product(PYTHONS, PLATFORMS) if target != NO_WHEELS]
    with ThreadPoolExecutor(4) as pool:  # most of the time goes in waiting for the index
        faults = list(pool.map(fault, *zip(*targets)))
    for (python, platform), found in zip(targets, faults):
        print(f"Python {python} on {platform}: {found or 'a wheel for every pin'}")
    if any(faults):
        sys.exit("Add a limit to tools/pin-limits.txt, and run make pins.")


if __name__ == "__main__":
    if sys.argv[1:] != ["--check"]:
        make()
    check()
