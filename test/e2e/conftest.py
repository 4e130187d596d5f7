import pytest
from harness import Tnc


@pytest.fixture
def tnc(tmp_path):
    return Tnc(tmp_path)
