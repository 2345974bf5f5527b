"""The README's and the manual's examples, run in order in an empty folder.

A `text NAME` block is a file, a `console` block a shell transcript, and a `pycon` block a doctest.
"""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from exactcanon import limits
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("notes/*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```$", re.M | re.S)


def shell(command):
    """Run a command, less any installation that it starts with."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    command = re.sub(r"^.*pip install [^&]*&& ", "", command)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    return subprocess.run(
        command, shell=True, env=os.environ | {"PATH": path}, text=True, **pipes
    ).stdout


@pytest.mark.skipif(sys.platform == "win32", reason="the transcripts are of a POSIX shell")
@pytest.mark.parametrize(
    "page", [p for p in PAGES if "```" in p.read_text("utf-8")], ids=lambda p: p.name
)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, name, body in BLOCK.findall(page.read_text("utf-8")):
        if kind == "text" and name:
            Path(name).write_text(body)
        elif kind == "console":
            for step in re.split(r"^\$ ", body, flags=re.M)[1:]:
                command, _, expected = step.partition("\n")
                assert shell(command) == expected
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(body, names, page.name, None, 0)
            assert not doctest.DocTestRunner().run(test, clear_globs=False).failed
            names = test.globs


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links(page):
    assert page.name == "README.md" or f"(notes/{page.name})" in PAGES[0].read_text("utf-8")
    for target, anchor in re.findall(r"\]\(([\w/.-]*\.md)#?([\w-]*)\)", page.read_text("utf-8")):
        headings = re.findall("^#+ (.*)", (page.parent / target).read_text("utf-8"), re.M)
        assert anchor in ["", *(text.lower().replace(" ", "-") for text in headings)]


def test_the_stated_limits_are_those_in_force():
    stated = re.findall(
        r"^\| `([A-Z_]+)` \| ([\d,]+) ", (ROOT / "notes/limits.md").read_text("utf-8"), re.M
    )
    assert {name: int(value.replace(",", "")) for name, value in stated} == limits.DEFAULTS
