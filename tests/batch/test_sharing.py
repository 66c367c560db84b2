"""The pages of one file, shared among processes."""

import os
import signal

import pytest

from docgram.errors import DocgramError
from docgram.pipeline.sharing import in_processes


def test_results_come_in_order_from_other_processes():
    found = list(in_processes(lambda share: (share, os.getpid()), "abcdefg", 2))
    assert [share for share, _ in found] == list("abcdefg")
    assert len({process for _, process in found} - {os.getpid()}) == 2


def test_a_fault_or_a_death_reaches_the_caller():
    parent = os.getpid()
    with pytest.raises(ZeroDivisionError):
        list(in_processes(lambda share: 1 / share, [1, 0, 2], 2))
    with pytest.raises(DocgramError, match="worker died"):
        list(in_processes(lambda _: os.getpid() != parent and os.kill(os.getpid(), signal.SIGKILL), [1], 2))
