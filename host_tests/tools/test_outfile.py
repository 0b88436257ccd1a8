import errno
import os
import re
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from adiabat.errors import Refused
from adiabat_tools.outfile import name_part, write_whole


def test_a_full_disk_leaves_the_old_file_and_no_litter(tmp_path):
    (path := tmp_path / "results.csv").write_bytes(b"good")
    full = OSError(errno.ENOSPC, "No space left on device")
    with mock.patch("os.fsync", side_effect=full), pytest.raises(Refused, match="No space left"):
        write_whole(path, b"new")
    assert path.read_bytes() == b"good"
    assert list(tmp_path.iterdir()) == [path]


def test_a_link_and_the_permissions_survive(tmp_path):
    (real := tmp_path / "real").write_bytes(b"old")
    real.chmod(0o640)
    (alias := tmp_path / "alias").symlink_to(real)
    write_whole(alias, b"new")
    assert alias.is_symlink() and real.read_bytes() == b"new"
    assert real.stat().st_mode & 0o777 == 0o640


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_whole(pipe, b"rows")
        assert reader.read() == b"rows" and pipe.is_fifo()


@given(st.text(max_size=80))
def test_any_text_gives_a_plain_short_part_of_a_name(text):
    assert re.fullmatch(r"[\w-]*", name_part(text))
    assert len(name_part(text).encode()) < 200


def test_ids_that_differ_only_in_punctuation_get_different_names():
    assert name_part("coal-117") == "coal-117"
    assert len({name_part(text) for text in ("a/b", "a:b", "a_b", "../a/b")}) == 4
