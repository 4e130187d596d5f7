"""Writes the circuits of Qiskit and Cirq as OpenQASM 3, global phase included."""
