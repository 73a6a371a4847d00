"""The short summaries that results show in Jupyter. All text is escaped here."""

from collections.abc import Mapping
from html import escape


def summary(title: str, rows: Mapping[str, object]) -> str:
    cell = 'style="text-align:left"'
    body = "".join(
        f"<tr><th {cell}>{escape(name)}</th><td {cell}>{escape(str(value))}</td></tr>"
        for name, value in rows.items()
    )
    # The classes keep MathJax from reading the dollar signs of a label as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore"><b>{escape(title)}</b><table>{body}</table></div>'
