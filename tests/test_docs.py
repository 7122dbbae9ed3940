"""Follows each page as a reader would.

A block whose fence names a file is saved under that name. `sh` and `python` blocks are run, every spec must check and
build, and a quotation or `text` block must be in the last command's output. `console` blocks set up other programs.
"""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import trialspec
from support import ROOT
from trialspec.dsl.compiler import Compilation

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```|^((?:> [^\n]*\n)+)", re.MULTILINE | re.DOTALL)
ENVIRONMENT = os.environ | {
    "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    **{f"GIT_{role}_{part}": "reader" for role in ("AUTHOR", "COMMITTER") for part in ("NAME", "EMAIL")},
}


@pytest.mark.parametrize("page", [p for p in PAGES if "```" in p.read_text("utf-8")], ids=lambda page: page.stem)
def test_every_spec_and_command_runs(page, here):
    shutil.copytree(ROOT / "examples", "examples")
    printed = ""
    for language, name, body, quoted in BLOCK.findall(page.read_text("utf-8")):
        if name:
            here.write(name, body)
        if language == "trial" and (trial := Compilation(Path(name)).check()):
            assert trialspec.render(trialspec.run(trial)).startswith("## Sample size")
        elif language in ("sh", "python"):
            runner = ["sh", "-e"] if language == "sh" else [sys.executable]
            done = subprocess.run([*runner, "-c", body], capture_output=True, encoding="utf-8", env=ENVIRONMENT)
            assert done.returncode == 0, done.stderr
            printed = done.stdout
        elif quoted or language == "text":
            assert (body or " ".join(quoted.replace("> ", "").split())) in printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_generated_tables_are_current_and_links_lead_somewhere(page):
    text = page.read_text("utf-8")
    assert runpy.run_path(ROOT / "docs/tables.py")["refreshed"](text) == text, "run `make generated`"
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
