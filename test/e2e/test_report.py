"""The page of `tnc plan --report`."""

import json
import re
from xml.etree import ElementTree

import pytest
from harness import BELL
from nestings import nested_plan


def read_charts(page):
    assert not re.search(r"<script|src=|href=|nan|inf", page)
    return [
        ElementTree.fromstring(svg) for svg in re.findall("(?s)<svg.*?</svg>", page)
    ]


def test_the_page_shows_each_sliced_index(tnc):
    tnc("gen", "grid", "--rows", 5, "--columns", 5, "--cycles", 12, "-o", "c.qsim")
    options = ["--width", 14, "--flat-loops", "--report", "plan.html"]
    tnc("plan", "c.qsim", *options, "-o", "plan.json")
    charts = read_charts((tnc.folder / "plan.html").read_text())
    assert len(charts) == 6
    labels = {text.text for chart in charts for text in chart.iter("text")}
    sliced = set(tnc.read_json("plan.json")["sliced_inds"])
    assert sliced
    assert sliced <= labels


def test_the_page_shows_how_each_loop_closes(tnc):
    inputs = [["o", "s", "t"], ["t"], ["s"]]
    plan = nested_plan([[0, 1], [3, 2]], [["o", "s", "t"], ["o"]])
    network = {"inputs": inputs, "output": ["o"], "size": dict.fromkeys("ost", 4)}
    name = tnc.write("nested.json", json.dumps(network | plan))
    tnc("plan", name, "--keep-tree", "--no-simplify", "--report", "plan.html")
    bars = {
        line.find("title").text: line.get("class")
        for chart in read_charts((tnc.folder / "plan.html").read_text())
        for line in chart.iter("polyline")
        if "lifetime" in line.get("class")
    }
    assert bars == {"o": "lifetime", "s": "lifetime stacked", "t": "lifetime summed"}


@pytest.mark.parametrize(
    "query", [[], ["--expect", "Z0 + X1"], ["--expect", "2"]], ids=str
)
def test_a_toy_has_a_page_too(tnc, query):
    tnc("plan", "-", *query, "--report", "plan.html", stdin=BELL)
    assert read_charts((tnc.folder / "plan.html").read_text())


def test_names_stay_text(tnc):
    name = "<script>"
    network = json.dumps({"inputs": [[name], [name]], "output": [], "size": {name: 4}})
    tnc(
        "plan",
        tnc.write("<script>", network),
        "--no-simplify",
        "--width",
        0,
        "--report",
        "p.html",
    )
    page = (tnc.folder / "p.html").read_text()
    assert "<h1>The plan for &lt;script&gt;</h1>" in page
    assert "<script>" in {
        text.text for chart in read_charts(page) for text in chart.iter("text")
    }
