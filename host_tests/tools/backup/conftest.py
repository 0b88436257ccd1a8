import shutil

import pytest

from support.desk_board import TRACE, DeskBoard


@pytest.fixture(scope="session")
def fourteen_runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("board") / "data"
    DeskBoard(folder).work_until(14, TRACE)
    return folder


@pytest.fixture
def board(fourteen_runs, tmp_path):
    """Runs 1 to 10 are calibrations, and 11 to 14 samples."""
    return DeskBoard(shutil.copytree(fourteen_runs, tmp_path / "board"))


@pytest.fixture
def copy(tmp_path):
    return tmp_path / "copy"
