"""Runs the built tnc as a user would, in a folder of its own."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("TNC_BUILD_DIR", ROOT / "build")).resolve() / "bin/tnc"
BELL = "2\n0 h 0\n1 cnot 0 1\n"
SANITIZERS = "-fsanitize=address,undefined -fno-sanitize-recover=all"


class Tnc:
    def __init__(self, folder, always_compiles=True):
        self.folder = folder / "work"
        self.cache = folder / "cache"
        self.temporary = folder / "tmp"
        self.folder.mkdir()
        self.temporary.mkdir()
        self.environment = os.environ | {
            "TNC_CACHE_DIR": str(self.cache),
            "TNC_ALWAYS_COMPILE": "1" if always_compiles else "",
            "TMPDIR": str(self.temporary),
            # Tests run side by side, and spinning threads would starve them.
            "OMP_WAIT_POLICY": "passive",
        }

    def start(self, *arguments, program=BINARY, **options):
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        return subprocess.Popen(
            [program, *map(str, arguments)],
            cwd=self.folder,
            env=self.environment,
            text=True,
            **pipes | options,
        )

    def call(self, *arguments, stdin="", status=0, program=BINARY):
        """Returns standard output and standard error."""
        with self.start(*arguments, program=program) as process:
            try:
                output, errors = process.communicate(stdin, timeout=300)
            finally:
                process.kill()
        assert process.returncode == status, f"status {process.returncode}: {errors}"
        return output, errors

    def __call__(self, *arguments, **options):
        return self.call(*arguments, **options)[0]

    def fails(self, *arguments, status=1, **options):
        """Returns the message of a failure that printed and left nothing."""
        before = self.list_files()
        output, errors = self.call(*arguments, status=status, **options)
        assert output == ""
        assert self.list_files() == before
        assert not list(self.temporary.iterdir())
        return errors

    def compute(self, *arguments):
        self("run", *arguments, "--output", "result.npy")
        return np.load(self.folder / "result.npy")

    def plan(self, *arguments):
        return json.loads(self("plan", *arguments, "--json"))

    def list_files(self):
        files = self.folder.rglob("*")
        return {file: file.read_bytes() for file in files if file.is_file()}

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return name

    def read_json(self, name):
        return json.loads((self.folder / name).read_text())

    def save_each(self, arrays):
        names = [f"operand{position}.npy" for position in range(len(arrays))]
        for name, array in zip(names, arrays, strict=True):
            np.save(self.folder / name, array)
        return names

    def save_network(self, inputs, output, arrays, **members):
        """Returns the arguments that name the network and its values."""
        sizes = {
            index: extent
            for indices, array in zip(inputs, arrays, strict=True)
            for index, extent in zip(indices, array.shape, strict=True)
        }
        network = {"inputs": inputs, "output": output, "size_dict": sizes}
        np.savez(self.folder / "values.npz", *arrays)
        self.write("network.json", json.dumps(network | members))
        return ["network.json", "--tensors", "values.npz"]


def parse_amplitudes(text):
    rows = [line.split() for line in text.splitlines()]
    values = [complex(float(real), float(imaginary)) for _, real, imaginary in rows]
    return [row[0] for row in rows], np.array(values)


def assert_close(actual, expected, double, scale=0.0):
    """`scale` is the size of a typical element, had nothing cancelled."""
    assert np.shape(actual) == np.shape(expected)
    bound = (1e-12 if double else 2e-5) * max(scale, np.abs(expected).max())
    assert np.abs(actual - expected).max() <= bound
