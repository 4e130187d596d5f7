"""Runs the manual's `sh` and `python` blocks, page by page, and follows its links."""

import os
import re
import sys

import pytest
from harness import BINARY, ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def find_blocks(page):
    return re.findall(r"(?ms)^```(sh|python)\n(.*?)^```", page.read_text())


@pytest.mark.parametrize(
    "page", list(filter(find_blocks, PAGES)), ids=lambda page: page.name
)
def test_commands_run(tnc, page):
    folders = [BINARY.parent, os.path.dirname(sys.executable), os.environ["PATH"]]
    tnc.environment |= {
        "PATH": os.pathsep.join(map(str, folders)),
        "PYTHONPATH": str(ROOT / "python"),
        "TNC_BINARY": str(BINARY),
    }
    for language, block in find_blocks(page):
        shell = ["bash", "-euo", "pipefail"] if language == "sh" else [sys.executable]
        tnc(*shell[1:], "-c", block, program=shell[0])


def find_anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return {re.sub(r"[^\w -]", "", line).lower().replace(" ", "-") for line in headings}


def test_links_lead_somewhere():
    for page in PAGES:
        for file, anchor in re.findall(r"\]\(([^:)#]*)#?([^:)]*)\)", page.read_text()):
            target = page.parent / file if file else page
            assert target.exists(), f"{page.name}: {file}"
            assert not anchor or anchor in find_anchors(target), (
                f"{page.name}: {anchor}"
            )


def test_the_reference_is_current(tnc):
    generated = tnc(BINARY.parents[1], program=ROOT / "scripts/print-reference")
    assert (ROOT / "docs/reference.md").read_text() == generated
