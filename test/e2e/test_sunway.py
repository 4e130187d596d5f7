"""The Sunway target on the emulator, and the folder for the real machine.

TNC_SUNWAY_SEEDS=N runs the property tests on N seeds each.
"""

import json
import os
import shutil

import numpy as np
import pytest
from generators import DTYPES, pick, random_network
from harness import BELL, BINARY, assert_close, parse_amplitudes
from reference import select, simulate
from test_circuits import check_circuit
from test_networks import check_network, check_stem, parse_equation

EMULATOR = BINARY.parents[1] / "share/tnc/runtime/sunway/emulator"
EMULATED = ["--target", "sunway-emulator"]
MPIRUN = ["--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "-n", 2]


def seeds(default):
    return range(int(os.environ.get("TNC_SUNWAY_SEEDS", default)))


@pytest.fixture(autouse=True)
def quick_and_counted(tnc):
    tnc.environment["TNC_CFLAGS"] = "-O1"
    tnc.environment["TNC_EMU_COUNTERS"] = "counters.json"


def check_counts(tnc, *arguments):
    """The static counts must be exactly what the emulator saw in the last run."""
    planned = tnc.plan(*arguments)["sunway"]
    seen = tnc.read_json("counters.json")
    for key in ["spawns", "flops", "dma_get", "dma_put", "rma"]:
        assert planned[key] == seen[key], key
    return planned


def write_grid(tnc):
    text = tnc("gen", "grid", "--rows", 4, "--columns", 4, "--cycles", 6)
    return tnc.write("circuit.qsim", text), simulate(text)


@pytest.mark.parametrize("seed", seeds(5))
def test_random_stem(tnc, seed):
    rng = np.random.default_rng([7, seed])
    choices = [[2], [2, 4], [3], [2, 3, 5], [2, 2, 7, 10]][seed % 5]
    log_size = int(rng.integers(16, 19))
    options = [*EMULATED, "--core-groups", pick(rng, [1, 1, 2, 6])]
    options += pick(rng, [[], [], ["--no-fuse"], ["--width", log_size - 2]])
    tnc.environment["TNC_EMU_COMPLETION"] = pick(rng, ["late", "late", "eager"])
    check_stem(tnc, seed, choices, log_size, *options)
    network = ["network.json", "--tensors", "values.npz", "--keep-tree"]
    check_counts(tnc, *network, *options)


@pytest.mark.parametrize("seed", seeds(2))
def test_random_network(tnc, seed):
    rng = np.random.default_rng([8, seed])
    options = [*EMULATED, "--width", rng.integers(1, 9)]
    check_network(tnc, rng, random_network(rng), DTYPES[seed % 4], *options)


@pytest.mark.parametrize(
    "options", ["--width 14", "--no-fuse --precision double --core-groups 6"]
)
def test_state_vector(tnc, options):
    text = tnc("gen", "grid", "--rows", 4, "--columns", 4, "--cycles", 8)
    options = [*EMULATED, *options.split()]
    check_circuit(tnc, text, "x" * 16, *options)
    planned = check_counts(tnc, "circuit.qsim", "--bitstring", "x" * 16, *options)
    assert planned["flops"] > 0


def test_fat_step_is_blocked_across_the_array(tnc):
    side = 512
    network = parse_equation("ab,bc->ac", a=side, b=side, c=side)
    check_network(tnc, np.random.default_rng(9), network, np.complex64, *EMULATED)
    planned = check_counts(tnc, "network.json", "--tensors", "values.npz", *EMULATED)
    # CPEs that each read their own 64 x 64 tiles would read 16 matrices.
    assert planned["dma_get"]["bytes"] <= 6 * side * side * 8


def test_teams_trade_pieces_to_put_long_blocks(tnc):
    options = [*EMULATED, "--no-fuse"]
    check_stem(tnc, 2, [2], 18, *options)
    network = ["network.json", "--tensors", "values.npz", "--keep-tree"]
    planned = check_counts(tnc, *network, *options)
    assert planned["rma"]["bytes"] > 0
    assert planned["dma_share_of_512_bytes"] > 0.9


@pytest.mark.skipif(not shutil.which("mpirun"), reason="needs MPI")
def test_two_ranks_of_six_core_groups(tnc):
    circuit, state = write_grid(tnc)
    bitstring = "x" * 15 + "1"
    options = ["--bitstring", bitstring, "--width", 13, "--core-groups", 6, "--mpi"]
    tnc(circuit, *EMULATED, *options, "-o", "a")
    _, values = parse_amplitudes(tnc(*MPIRUN, "./a", program="mpirun"))
    assert_close(values, select(state, bitstring).ravel(), double=False)
    lines = (tnc.folder / "counters.json").read_text().splitlines()
    assert [json.loads(line)["flops"] > 0 for line in lines] == [True, True]

    tnc.environment["TNC_EMU_MPECG"] = "3"
    assert "needs bsub -cgsp 64 -mpecg 6" in tnc.call(program="./a", status=1)[1]


def test_refusals(tnc):
    bell = tnc.write("bell", BELL)
    sunway = [bell, "--target", "sunway"]
    assert "other files" in tnc.fails(*sunway, "-o", ".")
    assert "not a folder" in tnc.fails(*sunway, "-o", tnc.write("notes", "mine"))
    assert "sunway-emulator" in tnc.fails("run", *sunway, status=2)
    assert "1, 2, 3 or 6" in tnc.fails("plan", *sunway, "--core-groups", 4, status=2)
    assert "--core-groups" in tnc.fails("plan", *sunway, "--cores", 4, status=2)
    assert "Sunway" in tnc.fails("plan", bell, "--nodes", 4, status=2)

    for stage, message in [("fuse", "planned for"), ("emitc", "another target")]:
        tnc(bell, "--emit", stage, "-o", "cpu.mlir")
        assert message in tnc.fails("cpu.mlir", "--target", "sunway", "-o", "job")
