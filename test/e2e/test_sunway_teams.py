"""Long groups on the Sunway emulator: teams of CPEs that trade indices by RMA.

TNC_SUNWAY_SEEDS=N runs the property tests on N seeds each.
"""

import json
import re

import numpy as np
import pytest
from generators import DTYPES, left_to_right, pick, random_arrays, random_stem, sample
from harness import BINARY
from test_gradients import check_network as check_gradient
from test_loops import KEEP, check, make_stem
from test_sunway import EMULATED, check_counts, quick_and_counted, seeds  # noqa: F401

COMPLETIONS = ["late", "eager"]
SCATTERED = """
!stem = !tn.tensor<[p:19, s:3, m0, m1, k:8, l:8, q0, q1], complex<f32>>
!branch = !tn.tensor<[s:3, k:8, n:16], complex<f32>>
!result = !tn.tensor<[p:19, m0, m1, n:16, l:8, q1, q0], complex<f32>>
!a = !tn.tensor<[m0, m1, k:8, l:8], complex<f32>>
!b = !tn.tensor<[k:8, n:16], complex<f32>>
!c = !tn.tensor<[m0, m1, n:16, l:8], complex<f32>>
#machine = #tn.machine<cores = 64, vector_bytes = 32, vector_registers = 32,
  inner_cache = 262144, outer_cache = 262144, core_flops = 36000000000,
  cache_bandwidth = 72000000000, memory_bandwidth = 51200000000>
tn.program version 2 stage fuse
    attributes {machine = #machine, processor = #tn.processor<kind = sunway>} {
  %stem = tn.input 0 : !stem
  %branch = tn.input 1 : !branch
  %result = tn.fuse %stem, %branch over [p:19, q0, q1, s:3] lanes [l:8]
      : (!stem, !branch) -> !result {
  ^bb0(%a: !a, %b: !b):
    %c = tn.contract %a, %b : (!a, !b) -> !c
    tn.yield %c : !c
  }
  tn.result %result : !result
}
"""


def random_gates(rng, rank, count, width=2):
    """A tensor of `rank` indices that absorbs `count` gates, each on `width`."""
    live = [f"i{wire}" for wire in range(rank)]
    inputs = [list(live)]
    for gate in range(count):
        wires = sample(rng, range(rank), width)
        before = [live[wire] for wire in wires]
        for wire in wires:
            live[wire] = f"g{gate}_{wire}"
        inputs.append(before + [live[wire] for wire in wires])
    return inputs, live, {index: 2 for indices in inputs for index in indices}


def save_stem(tnc, rng, network, dtype):
    inputs, output, extents = network
    arrays = random_arrays(rng, inputs, extents, dtype)
    files = tnc.save_network(
        inputs, output, arrays, ssa_path=left_to_right(len(inputs))
    )
    return [*files, *KEEP], (inputs, output, arrays)


def fuse(tnc, *arguments, tile):
    """With tiny tiles, small tensors need teams as large ones do."""
    loops = tnc(*arguments, "--emit", "loops")
    passes = ["-tn-differentiate=if-asked", "-tn-factor-indices"]
    passes.append(f"-tn-fuse=fuse-all tile-elements={tile}")
    fused = tnc(*passes, stdin=loops, program=BINARY.with_name("tn-opt"))
    tnc.write("fused.mlir", fused)
    return fused


def check_both_completions(tnc, program, problem, *target, values=()):
    """Also that the static counts are the emulator's. Returns them."""
    tnc(*program, *target, "-o", "job")
    for completion in COMPLETIONS:
        tnc.environment["TNC_EMU_COMPLETION"] = completion
        (tnc.folder / "counters.json").unlink(missing_ok=True)
        tnc(*values, "--output", "out.npy", program=tnc.folder / "job")
        check(np.load(tnc.folder / "out.npy"), *problem)
        planned = check_counts(tnc, *program, *target)
    return planned


def read_kernels(tnc, *arguments):
    tnc(*arguments, "--target", "sunway", "-o", "sources")
    return (tnc.folder / "sources/cpe.c").read_text()


@pytest.mark.parametrize("seed", seeds(4))
def test_random_stem_with_tiny_tiles(tnc, seed):
    rng = np.random.default_rng([20, seed])
    choices = [[2], [2, 4], [2, 2, 2, 2, 3], [2]][seed % 4]
    network = random_stem(rng, choices, 2 ** int(rng.integers(12, 16)))
    arguments, problem = save_stem(tnc, rng, network, DTYPES[(seed + seed // 4) % 4])
    target = [*EMULATED, "--core-groups", pick(rng, [1, 1, 2, 6])]
    fused = fuse(tnc, *arguments, *target, tile=pick(rng, [128, 256]))
    # A few of the further seeds have no use for a team.
    assert "tn.team" in fused or seed >= 4
    check_both_completions(tnc, ["fused.mlir"], problem, *target)


@pytest.mark.parametrize("rank", [18, 19])
def test_the_array_contracts_all_indices_of_its_tile(tnc, rank):
    """No index lives through the stem. Each CPE holds 12 or 13 of them."""
    wires = [f"i{wire}" for wire in range(rank)]
    output = [f"o{wire}" for wire in range(rank)]
    inputs = [wires] + [wires[at::9] + output[at::9] for at in range(9)]
    network = inputs, output, dict.fromkeys(wires + output, 2)
    arguments, problem = save_stem(
        tnc, np.random.default_rng(21), network, np.complex64
    )
    planned = check_both_completions(tnc, arguments, problem, *EMULATED)
    assert (planned["runs"], planned["steps_per_run"]) == (1, 9)
    assert planned["dma_get"]["bytes"] < 1.01 * 8 * 2**rank
    assert planned["dma_share_of_512_bytes"] > 0.95


def test_a_long_stem_reaches_the_papers_counts(tnc):
    """Only planned, since its tensors have 8 GiB."""
    inputs, output, extents = random_gates(np.random.default_rng(22), 30, 60)
    network = {"inputs": inputs, "output": output, "size_dict": extents}
    network["ssa_path"] = left_to_right(len(inputs))
    target = ["--target", "sunway", "--core-groups", 6]
    planned = tnc.plan(tnc.write("gates.json", json.dumps(network)), *KEEP, *target)
    assert planned["sunway"]["steps_per_run_by_flops"] >= 10
    assert planned["sunway"]["dma_share_of_512_bytes"] >= 0.95


def test_cooperative_gets(tnc):
    """Alone, a CPE would get 8 bytes at a time. Some have no task in round two."""
    inputs = [["p", "s", "m0", "m1", "k", "l", "q0", "q1"], ["s", "k", "n"]]
    output = ["p", "m0", "m1", "n", "l", "q1", "q0"]
    extents = {"p": 19, "s": 3, "k": 8, "n": 16, "l": 8}
    extents |= dict.fromkeys(["m0", "m1", "q0", "q1"], 2)
    arrays = random_arrays(np.random.default_rng(23), inputs, extents, np.complex64)
    np.savez(tnc.folder / "values.npz", *arrays)
    program, problem = [tnc.write("gets.mlir", SCATTERED)], (inputs, output, arrays)
    planned = check_both_completions(
        tnc, program, problem, *EMULATED, values=["--tensors", "values.npz"]
    )
    assert planned["dma_share_of_512_bytes"] > 0.95


@pytest.mark.parametrize("seed", seeds(4))
def test_tiles_shrink_to_leave_room_for_branches(tnc, seed):
    """Planning places the buffers, and fails if they overflow LDM."""
    rng = np.random.default_rng([24, seed])
    inputs, output, extents = random_gates(rng, 26, 8, width=4 + seed % 4)
    network = {"inputs": inputs, "output": output, "size_dict": extents}
    network["ssa_path"] = left_to_right(len(inputs))
    arguments = [tnc.write("gates.json", json.dumps(network)), *KEEP, *EMULATED]
    fuse(tnc, *arguments, tile=2**15)
    assert tnc.plan("fused.mlir", *EMULATED)["sunway"]["flops"] > 0


def test_closing_loops(tnc):
    arguments, problem = make_stem(tnc, np.random.default_rng(25), size=2**15)
    fused = fuse(tnc, *arguments, *KEEP, *EMULATED, tile=128)
    assert "tn.inner_loop" in fused
    assert "tn.team" in fused
    check_both_completions(tnc, ["fused.mlir"], problem, *EMULATED)


def test_gradient(tnc):
    rng = np.random.default_rng(26)
    inputs, output, extents = random_gates(rng, 13, 8)
    network = [*inputs, output], [], extents
    arguments, (inputs, _, arrays) = save_stem(tnc, rng, network, np.complex64)
    fuse(tnc, *arguments, *EMULATED, "--gradient", tile=128)
    tnc("fused.mlir", *EMULATED, "-o", "job")
    for completion in COMPLETIONS:
        tnc.environment["TNC_EMU_COMPLETION"] = completion
        (tnc.folder / "counters.json").unlink(missing_ok=True)
        tnc("--output", "gradient.npz", program=tnc.folder / "job")
        found = dict(np.load(tnc.folder / "gradient.npz"))
        check_gradient(rng, found, inputs, arrays, double=False)
        assert check_counts(tnc, "fused.mlir", *EMULATED)["rma"]["bytes"] > 0


def test_kernels_are_fit_to_read(tnc):
    """The names of indices are the user's text, and stay inside comments."""
    rng = np.random.default_rng(27)
    inputs, output, extents = random_gates(rng, 28, 30)
    name = "*/ #error\n\\" + 100 * "x"
    inputs = [[name if index == "i0" else index for index in each] for each in inputs]
    network = {"inputs": inputs, "output": output, "size_dict": extents | {name: 2}}
    network["ssa_path"] = left_to_right(len(inputs))
    source = read_kernels(tnc, tnc.write("gates.json", json.dumps(network)), *KEEP)
    assert max(map(len, source.splitlines())) <= 80
    assert len(re.findall(r"/\* Step \d+: M x K x N = \d+ x 4 x 4\.", source)) == 30
    assert "\\052/ \\043error\\012\\134xx" in source
    assert "TNC_SW_LDM(" not in source
