import pytest
from harness import Tnc

# These are about what is computed, so their small jobs may skip the C compiler. All
# others cover generated C.
INTERPRETED = {
    "test_docs",
    "test_expectations",
    "test_export",
    "test_in_process",
    "test_measured",
    "test_plain_runs",
    "test_python",
    "test_python_gradients",
    "test_samples",
    "test_small_jobs",
}


@pytest.fixture
def tnc(tmp_path, request):
    return Tnc(tmp_path, always_compiles=request.path.stem not in INTERPRETED)
