"""Files that releases have written still open, and give the right answers.

test/stored/write.py wrote each folder of test/stored.
"""

import functools
import shutil

import numpy as np
import pytest
import reference
from harness import BINARY, ROOT, assert_close, parse_amplitudes

RELEASES = sorted((ROOT / "test/stored").glob("v*"))
STAGES = ["import", "simplify", "tree", "slices", "plan"]
STAGES += ["loops", "fuse", "layout", "memory", "emitc"]
BITSTRING = "01xx0x1xx0x1xx10"
# A checkpoint resumes only with the layouts that were made for its machine.
MACHINE = ["--march", "x86-64-v3", "--cores", 2, "--memory", "1GiB"]
GIVEN = {"network": ["--tensors", "values.npz"], "sweep": ["--params", "angles.csv"]}


@pytest.fixture(autouse=True, params=RELEASES, ids=lambda folder: folder.name)
def release(request, tnc, tmp_path_factory):
    shutil.copytree(request.param, tnc.folder, dirs_exist_ok=True)
    # These come last, so a plan for any processor runs on this one.
    tnc.environment["TNC_CFLAGS"] = "-Og -march=native"
    tnc.environment["TNC_CACHE_DIR"] = str(tmp_path_factory.getbasetemp() / "stored")


simulate_once = functools.cache(reference.simulate)


def simulate(folder, name):
    return simulate_once((folder / name).read_text())


def select_listed(folder):
    state, rows = simulate(folder, "small.qsim"), (folder / "bits.txt").read_text()
    return np.array([reference.select(state, row) for row in rows.split()])


def measure_sum(state):
    """The expectation of sum.txt."""
    y, z = np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])

    def measure(factors):
        image = state
        for qubit, matrix in factors.items():
            image = np.moveaxis(np.tensordot(matrix, image, (1, qubit)), 0, qubit)
        return np.vdot(state, image).real

    return measure({0: z, 1: z}) - 0.5 * measure({3: z}) + 0.25 * measure({1: y})


def read_numbers(printed):
    return np.array(printed.split(), float)


def check_amplitudes(folder, printed):
    expected = reference.select(simulate(folder, "circuit.qsim"), BITSTRING)
    assert_close(parse_amplitudes(printed)[1], expected.ravel(), double=False)


def check_network(folder, printed):
    arrays = [array.astype(float) for array in np.load(folder / "values.npz").values()]
    expected = reference.einsum(["ab", "bc", "cd", "de"], "ae", arrays)
    assert_close(read_numbers(printed), expected.ravel(), double=True)


def check_list(folder, printed):
    rows, values = parse_amplitudes(printed)
    assert rows == (folder / "bits.txt").read_text().split()
    assert_close(values, select_listed(folder), double=False)


def check_xeb(folder, printed):
    terms = 2**6 * np.abs(select_listed(folder)) ** 2 - 1
    expected = np.array([terms.mean(), terms.std(ddof=1) / len(terms) ** 0.5])
    assert_close(read_numbers(printed), expected, double=False, scale=1)


def check_samples(folder, printed):
    expected = 2000 * np.abs(simulate(folder, "small.qsim").ravel()) ** 2
    counts = np.bincount([int(row, 2) for row in printed.split()], minlength=64)
    assert counts.sum() == 2000
    # Chi-squared with 63 degrees of freedom passes 130 about once in a million.
    assert ((counts - expected) ** 2 / expected).sum() < 130


def check_expectation(folder, printed):
    expected = measure_sum(simulate(folder, "small.qsim"))
    assert_close(read_numbers(printed), np.array([expected]), double=False, scale=1)


def check_sweep(folder, printed):
    layer = [f"h {qubit}" for qubit in range(4)]
    expected = []
    for a, b in np.loadtxt(folder / "angles.csv", delimiter=",", skiprows=1):
        gates = [f"rz 0 {a}", "cnot 0 1", f"rz 1 {2 * b}", "cnot 1 3", f"rz 3 {a - b}"]
        text = "\n0 ".join(["4", *layer, *gates, *layer])
        expected.append(measure_sum(reference.simulate(text)))
    assert_close(read_numbers(printed), np.array(expected), double=False, scale=1)


CHECKS = {
    "amplitudes": check_amplitudes,
    "network": check_network,
    "list": check_list,
    "xeb": check_xeb,
    "samples": check_samples,
    "expectation": check_expectation,
    "sweep": check_sweep,
}


@pytest.mark.parametrize("stage", STAGES)
@pytest.mark.parametrize("target", ["cpu", "sunway"])
def test_ir_of_each_stage(tnc, target, stage):
    machine = ["--target", "sunway-emulator"] if target == "sunway" else MACHINE
    program = f"amplitudes.{target}.{stage}.mlir"
    if stage != "emitc":
        # Most stages lead to the same lowered IR, which the cache then compiles once.
        tnc(program, *machine, "--min-slices", 4, "--emit", "emitc", "-o", "low.mlir")
        program = "low.mlir"
    check_amplitudes(tnc.folder, tnc("run", program, *machine))


def test_lowered_ir_for_wider_vectors(tnc):
    check_amplitudes(tnc.folder, tnc("run", "amplitudes.avx512.emitc.mlir"))


def test_plan_in_json(tnc):
    options = ["network.plan.json", "--keep-tree", *GIVEN["network"]]
    check_network(tnc.folder, tnc("run", *options, "--stats", "stats.json"))
    stored = tnc.read_json("network.stats.json")
    assert tnc.read_json("stats.json")["total_slices"] == stored["total_slices"]


@pytest.mark.parametrize("stage", ["plan", "emitc"])
@pytest.mark.parametrize("job", CHECKS)
def test_programs_resume_their_checkpoints(tnc, job, stage):
    def run(*options):
        options += ("--stats", "stats.json", *GIVEN.get(job, []))
        CHECKS[job](tnc.folder, tnc(*options, program="./program"))
        stats = tnc.read_json("stats.json")
        return stats["resumed_slices"], stats["slices"]

    tnc(f"{job}.cpu.{stage}.mlir", *MACHINE, "-o", "program")
    _, total = run()
    assert run("--checkpoint", f"{job}.finished.ckpt") == (total, 0)
    resumed, computed = run("--checkpoint", f"{job}.unfinished.ckpt")
    assert 0 < resumed == total - computed < total


def test_an_unsliced_plan_keeps_the_layout_of_its_checkpoint(tnc):
    options = ["--checkpoint", "unsliced.finished.ckpt", "--stats", "stats.json"]
    printed = tnc(
        "run", "unsliced.cpu.plan.mlir", *MACHINE, *GIVEN["network"], *options
    )
    check_network(tnc.folder, printed)
    assert tnc.read_json("stats.json")["resumed_slices"] == 1


@pytest.mark.parametrize("job", CHECKS)
def test_merge_reads_checkpoints(tnc, job):
    options = ["--samples", 2000] if job == "samples" else []
    CHECKS[job](tnc.folder, tnc("merge", f"{job}.finished.ckpt", *options))
    assert "is unfinished" in tnc.fails("merge", f"{job}.unfinished.ckpt")


def test_merge_adds_a_stored_part_to_a_new_one(tnc):
    check_network(tnc.folder, tnc("merge", "network.part0.ckpt", "network.part1.ckpt"))
    options = [*GIVEN["network"], "--part", "1/2", "--checkpoint", "new.ckpt"]
    tnc("run", "network.cpu.emitc.mlir", *options)
    check_network(tnc.folder, tnc("merge", "network.part0.ckpt", "new.ckpt"))


def test_stats_keep_their_fields(tnc):
    options = [*GIVEN["network"], "--threads", 1, "--profile", "--stats", "stats.json"]
    tnc("run", "network.cpu.emitc.mlir", *options)
    stored, now = tnc.read_json("network.stats.json"), tnc.read_json("stats.json")
    assert stored.keys() <= now.keys()
    assert stored["profile"][0].keys() <= now["profile"][0].keys()
    for count in ["slices", "total_slices", "executed_cost", "flops", "threads"]:
        assert now[count] == stored[count]


@pytest.mark.parametrize("name", ["network.cpu.plan", "amplitudes.cpu.memory"])
def test_bytecode_holds_what_its_text_does(tnc, name):
    optimize = functools.partial(tnc, program=BINARY.with_name("tn-opt"))
    optimize(f"{name}.mlir", "--emit-bytecode", "-o", "again.mlirbc")
    text = optimize(f"{name}.mlir")
    assert "tn.program" in text
    assert optimize(f"{name}.mlirbc") == optimize("again.mlirbc") == text
