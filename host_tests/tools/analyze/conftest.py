import pytest

from support.logs import analyze, as_csv


@pytest.fixture
def save(tmp_path):
    """Writes rows, text or bytes to a file whose name says nothing about them."""

    def write(content, name="log"):
        content = as_csv(content) if isinstance(content, list) else content
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def analyzed(save):
    return lambda content, *options: analyze(save(content), *options)
