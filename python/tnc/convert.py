"""Prints a circuit that Cirq saved as JSON in OpenQASM 3, noise and phases included.

python -m tnc.convert circuit.json >circuit.qasm
"""

import argparse
import sys
from pathlib import Path

from tnc._tool import Error


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tnc.convert", description=__doc__)
    parser.add_argument("file", type=Path)
    file = parser.parse_args().file
    try:
        import cirq

        from tnc._export.from_cirq import export_cirq

        circuit = cirq.read_json(json_text=file.read_text(encoding="utf-8-sig"))
        if not isinstance(circuit, cirq.AbstractCircuit):
            raise Error(f"it holds a {type(circuit).__name__}, not a circuit")
        print(export_cirq(circuit, {}), end="")
    except (Error, ImportError, OSError, ValueError) as error:
        sys.exit(f"tnc: error: {file}: {error}")


if __name__ == "__main__":
    main()
