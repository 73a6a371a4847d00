"""Read networks from the files that people have: tables, workbooks and the usual graph formats."""

from ._options import LAYOUTS as LAYOUTS
from ._options import Options as Options
from ._read import read
from ._read import read_and_describe as read_and_describe

# The other names above are for the rest of zmlib, and are not public.
__all__ = ["read"]
