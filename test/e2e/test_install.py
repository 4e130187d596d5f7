"""tnc away from its build tree, and inside other programs."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from harness import BELL, BINARY, assert_close, parse_amplitudes

BUILD = BINARY.parents[1]


@pytest.fixture
def prefix(tnc):
    """An installation that has been moved since."""
    tnc("--install", BUILD, "--prefix", tnc.folder / "first", program="cmake")
    return Path(shutil.move(tnc.folder / "first", tnc.folder / "moved here"))


@pytest.mark.parametrize("target", ["cpu", "sunway-emulator"])
def test_an_installation_can_be_moved(tnc, prefix, target):
    query = ["run", "-", "--open", "0-1", "--target", target]
    printed = tnc(*query, stdin=BELL, program=prefix / "bin/tnc")
    assert_close(parse_amplitudes(printed)[1], np.array([1, 0, 0, 1]) / 2**0.5, False)
    for file in prefix.rglob("*.cmake"):
        assert str(BUILD.parent) not in file.read_text()


def test_neither_tnc_nor_its_programs_load_more_than_the_system_has(tnc):
    tnc("-", "-o", "program", stdin=BELL)
    for file, allowed in [(BINARY, {"gcc_s", "z"}), ("program", {"gomp"})]:
        needed = re.findall(r"\[lib(.*)\.so", tnc("-d", file, program="readelf"))
        assert {"c"} <= set(needed) <= {"c", "m", *allowed}


def test_another_project_links_the_dialect(tnc, prefix):
    source = Path(__file__).parent / "downstream"
    options = [f"-DCMAKE_PREFIX_PATH={prefix}", "-DCMAKE_CXX_COMPILER=clang++-22"]
    tnc("-G", "Ninja", "-S", source, "-B", "other", *options, program="cmake")
    tnc("--build", "other", program="cmake")
    tree = tnc("-", "--emit", "import", stdin=BELL)
    assert "tn.tree" in tnc(stdin=tree, program=tnc.folder / "other/plan")


def test_the_debian_package_names_what_it_needs(tnc):
    tnc("--config", BUILD / "CPackConfig.cmake", "-B", tnc.folder, program="cpack")
    (package,) = tnc.folder.glob("tnc_*.deb")
    depends = tnc("-f", package, "Depends", program="dpkg-deb")
    assert {"gcc,", "zlib1g-dev,"} <= set(depends.split())
    assert "mlir" not in depends
    assert "./usr/lib/libtnc_runtime.a" in tnc("-c", package, program="dpkg-deb")


CALLER = """
#include "tilt.h"
#include "energy.h"
#include <stdio.h>

int main(void) {
  tilt_instance *tilt = tilt_create(1);
  energy_instance *energy = energy_create(0);
  for (double angle = 1; angle < 3; ++angle) {
    float amplitude[2];
    double value;
    if (tilt_run(tilt, NULL, "1", &angle, amplitude) ||
        energy_run(energy, NULL, NULL, &angle, &value))
      return 1;
    printf("%.9g %.9g\\n", amplitude[0], value);
  }
  fprintf(stderr, "%s: %s", tilt_parameter_name(0),
          tilt_run(tilt, NULL, "11", &(double){0}, NULL));
  tilt_destroy(tilt);
  energy_destroy(energy);
}
"""


def test_a_c_program_calls_two_libraries(tnc):
    tnc.write("c.qasm", "OPENQASM 3; input float a; qubit q; ry(a) q;")
    tnc("c.qasm", "--emit", "library", "-o", "libtilt.so")
    tnc("c.qasm", "--expect", "Z0", "--emit", "library", "-o", "libenergy.so")
    flags = ["-Wall", "-Werror", "-fsanitize=address", "-L.", "-Wl,-rpath,$ORIGIN"]
    tnc(tnc.write("main.c", CALLER), *flags, "-ltilt", "-lenergy", program="cc")
    output, errors = tnc.call(program=tnc.folder / "a.out")
    expected = [[np.sin(angle / 2), np.cos(angle)] for angle in [1, 2]]
    assert_close(np.loadtxt(output.splitlines()), np.array(expected), double=False)
    assert errors.startswith("a: the bitstring has 2 bits")


def test_a_library_leaves_a_header_of_the_users_alone(tnc):
    tnc.write("mine.h", "int mine;")
    message = tnc.fails("-", "--emit", "library", "-o", "libmine.so", stdin=BELL)
    assert "would replace mine.h" in message
