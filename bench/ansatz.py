"""A variational circuit, and the sum of Z over its qubits."""

import itertools

# A gate's name, its qubits, and the position of its angle if it has one.
Gate = tuple[str, tuple[int, ...], int | None]


def make_ansatz(qubits: int, turns: int, angles: int) -> list[Gate]:
    """Layers of ry with ladders of cx between. The turns take the angles in turn."""
    gates: list[Gate] = []
    for turn in range(turns):
        if turn and turn % qubits == 0:
            gates += [("cx", pair, None) for pair in itertools.pairwise(range(qubits))]
        gates.append(("ry", (turn % qubits,), turn % angles))
    return gates


def spell_circuit(qubits: int, gates: list[Gate], angles: int) -> str:
    lines = ["OPENQASM 3;", *(f"input float t{i};" for i in range(angles))]
    lines.append(f"qubit[{qubits}] q;")
    for name, targets, angle in gates:
        head = name if angle is None else f"{name}(t{angle})"
        lines.append(f"{head} {', '.join(f'q[{target}]' for target in targets)};")
    return "\n".join(lines)


def spell_observable(qubits: int) -> str:
    return " + ".join(f"Z{qubit}" for qubit in range(qubits))
