"""The folders of the sources include each other in one direction only."""

import re
from collections import Counter, defaultdict
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parents[2]
# Folders whose parts (subfolders, and loose files by their stem) form no circle.
ROOTS = ["lib", "lib/Driver", "runtime/src"]
# Where the public headers are, and the sources that they speak for.
PUBLIC = {"include/tnc": "lib", "runtime/include/tnc": "runtime/src"}
# Headers that no source is named after, and the source that stands for each.
SOURCE_NAMES = {"program": "footprint"}
# Each of these headers is a part of its own.
KERNELS = "runtime/include/tnc/kernels"


def list_code(folder):
    return [path for path in folder.rglob("*") if path.suffix in (".c", ".cpp", ".h")]


def find_homes(project):
    """Where each file belongs: a public header goes with the source of its name."""
    homes = {}
    for headers, sources in PUBLIC.items():
        code = list_code(project / sources)
        homes |= {path: path for path in code}
        for header in list_code(project / headers):
            twin = project / sources / header.relative_to(project / headers)
            name = SOURCE_NAMES.get(twin.stem, twin.stem)
            named = (path for path in code if path.stem == name)
            homes[header] = next(
                (path for path in named if twin.parent in path.parents), twin
            )
    for header in list_code(project / KERNELS):
        homes[header] = project / "runtime/src" / f"kernel_{header.name}"
    return homes


def find_circle(project, root):
    """The includes that make up a circle among the parts of `root`, if there is one."""
    homes = find_homes(project)
    parts = {
        path: Path(home.relative_to(project / root).parts[0]).stem
        for path, home in homes.items()
        if project / root in home.parents
    }
    uses = defaultdict(dict)
    for path, part in parts.items():
        folders = [*path.parents, *((project / headers).parent for headers in PUBLIC)]
        for name in re.findall(r'^#include "(.+)"', path.read_text(), re.MULTILINE):
            candidates = ((folder / name).resolve() for folder in folders)
            found = next(
                (candidate for candidate in candidates if candidate in homes), None
            )
            if parts.get(found, part) != part:
                uses[part][parts[found]] = (
                    f"{path.relative_to(project)} includes {name}"
                )
    assert uses, f"no part of {root} includes another"
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        return sorted(uses[user][used] for used, user in pairwise(error.args[1]))
    return []


@pytest.mark.parametrize("root", ROOTS)
def test_parts_form_no_circle(root):
    assert find_circle(PROJECT, root) == []


def test_a_circle_through_a_public_header_is_found(tmp_path):
    for name, text in {
        "lib/A/Low/Low.cpp": '#include "High/High.h"',
        "lib/A/High/High.h": '#include "tnc/A/Low.h"',
        "include/tnc/A/Low.h": "",
    }.items():
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(text)
    assert find_circle(tmp_path, "lib/A") == [
        "lib/A/High/High.h includes tnc/A/Low.h",
        "lib/A/Low/Low.cpp includes High/High.h",
    ]


def test_no_two_types_of_the_runtime_share_a_name():
    text = "".join(path.read_text() for path in list_code(PROJECT / "runtime"))
    names = Counter(re.findall(r"\b(?:struct|union|enum) (\w+) \{", text))
    assert [name for name, count in names.items() if count > 1] == []
