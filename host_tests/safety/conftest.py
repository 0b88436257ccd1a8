from contextlib import ExitStack
from functools import cache

import pytest

from support import rewind
from support.fault_matrix import instrument_in

collect_ignore_glob = [] if rewind.AVAILABLE else ["*.py"]  # these tests fork the simulator


@pytest.fixture(scope="session")
def sessions():
    """The reference rig brought to a state, once for all the tests that want it there."""
    with ExitStack() as stack:
        yield cache(lambda state: stack.enter_context(instrument_in(state)))


@pytest.fixture
def at(sessions):
    """`with at("ready") as session:` and whatever the test does there is undone."""
    return lambda state: sessions(state).branch()
