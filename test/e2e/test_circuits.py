"""Amplitudes against a plain state vector."""

import itertools
import re
from decimal import Decimal

import numpy as np
import pytest
from generators import pick, random_bitstring, random_circuit
from harness import SANITIZERS, assert_close, parse_amplitudes
from reference import select, simulate


def check_circuit(tnc, text, bitstring, *options):
    state = simulate(text)
    name = tnc.write("circuit.qsim", text)
    printed = tnc("run", name, "--bitstring", bitstring, *options)
    labels, values = parse_amplitudes(printed)
    places = ["01" if bit == "x" else bit for bit in bitstring]
    assert labels == ["".join(bits) for bits in itertools.product(*places)]
    expected = select(state, bitstring).ravel()
    assert_close(values, expected, "double" in options, scale=state.size**-0.5)


@pytest.mark.parametrize("seed", range(16))
def test_random_circuit(tnc, seed):
    rng = np.random.default_rng([1, seed])
    qubits = int(rng.integers(2, 12))
    text = random_circuit(rng, qubits, rng.integers(8 * qubits), idle=seed % 3 == 0)
    bitstring = random_bitstring(rng, qubits, rng.integers(min(qubits, 5) + 1))
    options = ["--width", rng.integers(3, 9), "--seed", seed]
    options += ["--precision", pick(rng, ["single", "double"])]
    options += ["--objective", pick(rng, ["time", "flops"])]
    check_circuit(tnc, text, bitstring, *options, *pick(rng, [[], ["--no-fuse"]]))


@pytest.mark.parametrize(
    "options",
    [
        "",
        "--no-fuse",
        "--precision double",
        "--width 14",
        "--objective flops --threads 3",
        "--march x86-64",
        "--march x86-64-v3 --precision double",
    ],
)
def test_state_large_enough_for_vector_kernels(tnc, options):
    text = tnc("gen", "grid", "--rows", 4, "--columns", 4, "--cycles", 12)
    check_circuit(tnc, text, "x" * 16, *options.split())


def test_complex_products_from_three_real_ones(tnc):
    # Their blocks are planned for AVX-512. These flags come last, so it runs here.
    tnc.environment["TNC_CFLAGS"] = "-O1 -march=native -DTNC_THREE_PRODUCTS=1"
    text = tnc("gen", "sycamore", "--qubits", 16, "--cycles", 10)
    options = ["--march", "x86-64-v4"]
    source = tnc("-", "--open", "0-15", *options, "--emit", "emitc", stdin=text)
    assert re.search(r"step_(2x4|4x2)_depth(4|8|16)_lanes16", source)
    check_circuit(tnc, text, "x" * 16, *options)


def test_batch_of_a_twenty_qubit_sycamore_circuit(tnc):
    text = tnc("gen", "sycamore", "--qubits", 20, "--cycles", 12, "--seed", 3)
    check_circuit(tnc, text, "x1x0x1x0x1x0x1x0x110", "--width", 17)


def test_generated_code_is_clean_under_sanitizers(tnc):
    tnc.environment["TNC_CFLAGS"] = SANITIZERS
    text = tnc("gen", "grid", "--rows", 3, "--columns", 5, "--cycles", 8)
    check_circuit(tnc, text, "x" * 14 + "1", "--width", 13)


@pytest.mark.parametrize(
    ("text", "bitstring"),
    [
        ("3\n", "000"),
        ("3\n", "x1x"),
        ("1\n0 y_1_2 0\n", "x"),
        ("4\n0 h 2\n", "x0x0"),
        ("4\n0 h 0\n0 h 2\n1 cnot 0 1\n1 cnot 2 3\n", "11xx"),
    ],
    ids=["no gates", "exact zeros", "one qubit", "idle qubits", "two parts"],
)
def test_degenerate_circuit(tnc, text, bitstring):
    check_circuit(tnc, text, bitstring)


def test_amplitude_far_below_the_range_of_a_float(tnc):
    qubits = 1000
    lines = [str(qubits), *(f"0 h {qubit}" for qubit in range(qubits))]
    lines += [f"{qubit} cz {qubit - 1} {qubit}" for qubit in range(1, qubits)]
    # Each pair of neighbouring ones flips the sign.
    bitstring = "11" + "0" * (qubits - 2)
    printed = tnc("run", "-", "--bitstring", bitstring, stdin="\n".join(lines))
    label, real, imaginary = printed.split()
    assert label == bitstring
    assert abs(Decimal(real) * 2**500 + 1) < 1e-3
    assert abs(Decimal(imaginary) * 2**500) < 1e-3


def test_one_executable_serves_many_bitstrings(tnc):
    text = random_circuit(np.random.default_rng(2), 6, 40)
    state = simulate(text)
    tnc(tnc.write("c.qsim", text), "--bitstring", "110000", "--open", "4-5", "-o", "a")
    for options, bitstring in [([], "1100xx"), (["--bitstring", "0111xx"], "0111xx")]:
        _, values = parse_amplitudes(tnc(*options, program="./a"))
        assert_close(values, select(state, bitstring).ravel(), False, scale=1 / 8)


@pytest.mark.parametrize(
    ("source", "bitstrings"),
    [("list.txt", ["1x10", "0x01", "1x10"]), ("-", ["1110", "0001"])],
)
def test_bitstrings_are_answered_in_order(tnc, source, bitstrings):
    text = random_circuit(np.random.default_rng(3), 4, 30)
    listing = "\n".join(bitstrings)
    tnc.write("list.txt", listing)
    name = tnc.write("c.qsim", text)
    printed = tnc("run", name, "--bitstrings", source, stdin=listing)
    expected = np.ravel([select(simulate(text), bits) for bits in bitstrings])
    assert_close(parse_amplitudes(printed)[1], expected, False)


def test_parameters_reach_the_circuit(tnc):
    text = 'OPENQASM 3; include "stdgates.inc"; input float a; qubit q; ry(a) q;'
    values = tnc.compute(tnc.write("c.qasm", text), "--open", 0, "--param", "a=pi/3")
    assert_close(values.ravel(), [3**0.5 / 2, 0.5], False)
