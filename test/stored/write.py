"""Writes small files of every stored format, for test/e2e/test_stored.py to open.

Usage: write.py TNC FOLDER

TNC is the compiler of a release, and FOLDER a new one, such as test/stored/v2.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

STAGES = ["import", "simplify", "tree", "slices", "plan"]
STAGES += ["loops", "fuse", "layout", "memory", "emitc"]
CPU = "--march x86-64-v3 --cores 2 --memory 1GiB"
SUNWAY = "--target sunway"

AMPLITUDES = "circuit.qsim --bitstring 01xx0x1xx0x1xx10 --min-slices 4"
NETWORK = "network.json --no-simplify --min-slices 4"
# For each job, what it is compiled from and what its executable is given.
JOBS = {
    "amplitudes": (AMPLITUDES, ""),
    "network": (NETWORK, "--tensors values.npz"),
    "list": ("small.qsim --bitstrings bits.txt --min-slices 4", ""),
    "xeb": ("small.qsim --xeb bits.txt --min-slices 4", ""),
    "samples": ("small.qsim --samples 2000 --seed 1 --min-slices 4", ""),
    "expectation": ("small.qsim --expect sum.txt --min-slices 4", ""),
    "sweep": ("ansatz.qasm --expect sum.txt", "--params angles.csv"),
}

ANSATZ = """OPENQASM 3;
input float a;
input float b;
qubit[4] q;
h q;
rz(a) q[0];
cx q[0], q[1];
rz(2 * b) q[1];
cx q[1], q[3];
rz(a - b) q[3];
h q;
"""

# Linked into an executable, this interrupts it after its third slice.
INTERRUPTER = """#include <signal.h>
#include <unistd.h>
unsigned __real_tnc_next_slice(const void *program, void *digits);
unsigned __wrap_tnc_next_slice(const void *program, void *digits) {
  static int calls;
  if (++calls == 3)
    for (kill(getpid(), SIGTERM);;)
      pause();
  return __real_tnc_next_slice(program, digits);
}
"""


def run(program, arguments, status=0, **environment):
    command = [program, *arguments.split()]
    done = subprocess.run(command, env=os.environ | environment, stdout=subprocess.PIPE)
    if done.returncode != status:
        sys.exit(f"{command} ended with status {done.returncode}")


def write_sources(tnc):
    run(tnc, "gen grid --rows 4 --columns 4 --cycles 9 -o circuit.qsim")
    run(tnc, "gen grid --rows 2 --columns 3 --cycles 6 -o small.qsim")
    Path("bits.txt").write_text("000000\n101101\n011010\n101101\n111000\n")
    Path("sum.txt").write_text("Z0 Z1 - 0.5 Z3 + 0.25 Y1\n")
    Path("ansatz.qasm").write_text(ANSATZ)
    Path("angles.csv").write_text("a,b\n0.1,0.2\n0.7,-0.4\n1.3,2\n-2,0.9\n")

    inputs, sizes = ["ab", "bc", "cd", "de"], {"a": 24, "e": 20}
    sizes |= {"b": 160, "c": 192, "d": 120}
    network = {"inputs": inputs, "output": "ae", "size_dict": sizes}
    Path("network.json").write_text(json.dumps(network) + "\n")
    rng = np.random.default_rng(0)
    shapes = [[sizes[index] for index in indices] for indices in inputs]
    np.savez_compressed("values.npz", *(rng.integers(-1, 2, s, "i1") for s in shapes))


def write_programs(tnc):
    for target, options in [("cpu", CPU), ("sunway", SUNWAY)]:
        for stage in STAGES:
            output = f"amplitudes.{target}.{stage}.mlir"
            run(tnc, f"{AMPLITUDES} {options} --emit {stage} -o {output}")
    for job, (source, _) in JOBS.items():
        if job != "amplitudes":
            for stage in ["plan", "emitc"]:
                run(tnc, f"{source} {CPU} --emit {stage} -o {job}.cpu.{stage}.mlir")
    avx512 = CPU.replace("x86-64-v3", "x86-64-v4")
    run(tnc, f"{AMPLITUDES} {avx512} --emit emitc -o amplitudes.avx512.emitc.mlir")
    run(tnc, f"plan {NETWORK} {CPU} -o network.plan.json")


def write_runs(tnc, temporary):
    interrupter = temporary / "interrupter.c"
    interrupter.write_text(INTERRUPTER)
    flags = f"{interrupter} -Wl,--wrap=tnc_next_slice"
    program = temporary / "program"
    for job, (_, given) in JOBS.items():
        build = f"{job}.cpu.emitc.mlir --threads 1 -o {program}"
        options = f"{given} --threads 1 --quiet --checkpoint {job}"
        run(tnc, build, TNC_CFLAGS=flags)
        run(program, f"{options}.unfinished.ckpt", status=-15)
        run(tnc, build)
        run(program, f"{options}.finished.ckpt")
        if job == "network":
            run(program, f"{options}.part0.ckpt --part 0/2")
            run(program, f"{options}.part1.ckpt --part 1/2")
            run(program, f"{given} --threads 1 --profile --stats network.stats.json")


def write_unsliced_run(tnc):
    run(tnc, f"network.json {CPU} --emit plan -o unsliced.cpu.plan.mlir")
    options = "--tensors values.npz --checkpoint unsliced.finished.ckpt"
    run(tnc, f"run unsliced.cpu.plan.mlir {CPU} {options} --no-cache")


def write_bytecode(tnc):
    for name in "network.cpu.plan", "amplitudes.cpu.memory":
        run(tnc.with_name("tn-opt"), f"{name}.mlir --emit-bytecode -o {name}.mlirbc")


def main():
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    tnc, folder = (Path(argument).resolve() for argument in sys.argv[1:])
    folder.mkdir()
    os.chdir(folder)
    write_sources(tnc)
    write_programs(tnc)
    write_unsliced_run(tnc)
    write_bytecode(tnc)
    with tempfile.TemporaryDirectory() as temporary:
        write_runs(tnc, Path(temporary))


if __name__ == "__main__":
    main()
