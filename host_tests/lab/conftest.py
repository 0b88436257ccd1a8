import pytest

from support.bench_lab import BenchLab


@pytest.fixture
def lab(tmp_path):
    return BenchLab(tmp_path / "data")
