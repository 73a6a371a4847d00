"""Give a reader their own copy of the chapters, and open JupyterLab on it."""

import argparse
import os
from pathlib import Path
from typing import Any
from urllib.parse import quote

from .._support import import_extra, wording

# A wheel carries the chapters inside the package. An editable install finds them in the checkout.
_PACKAGE = Path(__file__).parents[1]
HOMES = (_PACKAGE / "_chapters", _PACKAGE.parent / "notebooks")


def add_command(commands: Any) -> None:
    about = "copy the chapters into a folder and open JupyterLab there"
    lab = commands.add_parser(
        "lab", help=about, description="Notebooks already in the folder are left alone."
    )
    lab.set_defaults(run=_open_chapters)
    lab.add_argument(
        "folder", metavar="DIR", nargs="?", default="zmlib-chapters", help="default: %(default)s"
    )
    lab.add_argument("--copy-only", action="store_true", help="stop after the copy")


def _open_chapters(given: argparse.Namespace) -> None:
    folder = Path(given.folder).expanduser()
    copied, kept = copy_chapters(folder)
    print(f"Copied {wording.count(len(copied), 'chapter')} to {folder}.", flush=True)
    if kept:
        print(f"Left alone, as already there: {wording.some([path.name for path in kept], 3)}.", flush=True)
    if not given.copy_only:
        open_lab(folder)


def chapters() -> list[Path]:
    for home in HOMES:
        if found := sorted(home.glob("*.ipynb")):
            return found
    raise FileNotFoundError("This copy of zmlib has no chapters: install it again from a full clone.")


def copy_chapters(folder: Path) -> tuple[list[Path], list[Path]]:
    """The chapters that were copied, and those that were there already and are left alone."""
    originals, copied, kept = chapters(), [], []
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file: give the name of a folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for original in originals:
        target = folder / original.name
        try:
            with target.open("xb") as file:  # "x" refuses to open a file that exists
                file.write(original.read_bytes())
        except FileExistsError:
            kept.append(target)
        except BaseException:
            target.unlink(missing_ok=True)  # half a chapter would pass for the reader's own next time
            raise
        else:
            copied.append(target)
    return copied, kept


def open_lab(folder: Path) -> None:
    """Serve the folder to this machine alone, behind Jupyter's token, until the reader stops it."""
    lab = import_extra("jupyterlab.labapp", "Opening the chapters")
    arguments = [
        "--ip=127.0.0.1",
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--LabApp.default_url=/lab/tree/{quote(chapters()[0].name)}",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        arguments.append("--allow-root")
    lab.main(arguments)
