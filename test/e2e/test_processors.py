"""Programs for a processor other than this one."""

import platform
from pathlib import Path

import pytest
from harness import BELL


@pytest.mark.skipif(
    platform.machine() != "x86_64" or " fma4" in Path("/proc/cpuinfo").read_text(),
    reason="needs an x86-64 processor without the instructions of Bulldozer",
)
def test_missing_instructions_are_named(tnc):
    tnc("-", "--march", "bdver1", "-o", "program", stdin=BELL)
    message = tnc.fails(program=tnc.folder / "program")
    assert "lacks (fma4)" in message
    assert "--march" in message


@pytest.mark.parametrize(
    ("name", "flag"),
    [
        ("neoverse-v1", "-mcpu"),
        ("a64fx+nosve", "-mcpu"),
        ("armv8.2-a+sve", "-march"),
    ],
)
def test_gcc_takes_an_arm_core_as_mcpu(tnc, name, flag):
    compiler = tnc.folder / "telling-cc"
    compiler.write_text('#!/bin/sh\necho "$@"; exit 1\n')
    compiler.chmod(0o755)
    tnc.environment["CC"] = str(compiler)
    message = tnc.fails("-", "--march", name, "-o", "program", stdin=BELL)
    assert f" {flag}={name} " in message
