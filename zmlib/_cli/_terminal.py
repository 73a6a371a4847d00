"""Make the library's messages fit for a terminal."""

import re
import shlex
from dataclasses import fields

from ..readers import Options

_READER_OPTIONS = [field.name for field in fields(Options)]
_PYTHON_OPTION = re.compile(rf'\b({"|".join(_READER_OPTIONS)})=(True|False|\.\.\.|\d+|"[^"]*"|\[.*?\])')


def with_flags(message: str) -> str:
    return _PYTHON_OPTION.sub(_as_flag, message)


def _as_flag(option: re.Match[str]) -> str:
    """Respell ``header=False`` as ``--no-header``, and ``layout="edges"`` as ``--layout edges``."""
    name, value = option[1].replace("_", "-"), option[2]
    if value in ("True", "False", "..."):
        return f"--no-{name}" if value == "False" else f"--{name}"
    parts = [quoted or digits for quoted, digits in re.findall(r'"([^"]*)"|(\d+)', value)]
    return f"--{name} {shlex.join(parts)}"


def printable(line: str) -> str:
    """Labels come from a file, and a line break or a control code in one must not reach the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", " ", line)
