import pytest
from runner import Runner


@pytest.fixture(params=["", "_sanitized"], ids=["plain", "sanitized"])
def exe(request, tmp_path):
    runner = Runner(tmp_path, request.param)
    yield runner
    runner.stop_all()
