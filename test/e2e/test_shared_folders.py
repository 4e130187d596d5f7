"""What a network file system asks of temporary folders."""

import tempfile
from pathlib import Path

from harness import BINARY
from tnc._library import Library


def test_no_library_is_mapped_from_a_removed_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("TNC_BINARY", str(BINARY))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    einsum = ["--einsum=ab,b->a", "--shapes=2x2,2"]
    libraries = [
        Library.build([*einsum, f"--precision={name}"]) for name in ["single", "double"]
    ]
    assert len({library.functions._handle for library in libraries}) == 2
    assert str(tmp_path) not in Path("/proc/self/maps").read_text()
    assert not list(tmp_path.iterdir())
