"""The saved chapters and the docs keep their promises."""

import importlib
import importlib.util
import re

import pytest
from support import ROOT

CHAPTERS = sorted((ROOT / "notebooks").glob("*.ipynb"))
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("module", ["zmlib", "zmlib.plots", "zmlib.explorers", "zmlib.examples"])
def test_every_public_function_and_class_has_a_docstring(module):
    module = importlib.import_module(module)
    things = [getattr(module, name) for name in module.__all__]
    assert not [thing for thing in things if callable(thing) and not thing.__doc__]


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", ROOT / "docs" / "library.md"], ids=lambda page: page.name
)
def test_the_first_example_prints_what_its_comments_say(page, capsys):
    code = re.search("```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)[1]
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*  # (.*)", code) != []


@pytest.mark.parametrize("path", PAGES + CHAPTERS, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for target in re.findall(
        r"\]\(([\w./-]+\.(?:md|ipynb|png|py|cff)|LICENSE)[#)]", path.read_text(encoding="utf-8")
    ):
        assert (path.parent / target).exists(), target


def test_the_map_of_the_paper_names_real_tests():
    page = (ROOT / "docs" / "paper-to-code.md").read_text(encoding="utf-8")
    tests = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    named = re.findall(r"`(test_\w+)`", page)
    assert named and not [name for name in named if f"def {name}(" not in tests]
