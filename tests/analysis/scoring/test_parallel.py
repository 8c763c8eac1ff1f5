import multiprocessing
import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from analysis.progress import no_progress
from analysis.scoring.parallel import in_parts

ITEMS, A_TASK_EACH = list(range(16)), 1500


def slowly(items):
    time.sleep(0.1)
    return items[0], os.getpid()


@pytest.mark.filterwarnings("error::pytest.PytestUnhandledThreadExceptionWarning")
@pytest.mark.long
def test_an_interrupted_run_ends_its_own_workers_and_no_others():
    other_has_begun = threading.Event()

    def leave(done):
        if done:
            assert other_has_begun.wait(60)
            raise KeyboardInterrupt

    def wait_for_the_leaver(_):
        other_has_begun.set()
        leaver.exception(60)

    before = set(multiprocessing.active_children())
    with ThreadPoolExecutor() as sessions:
        leaver = sessions.submit(in_parts, slowly, ITEMS, A_TASK_EACH, leave, 2)
        parts = in_parts(slowly, ITEMS, A_TASK_EACH, wait_for_the_leaver, 2)
    with pytest.raises(KeyboardInterrupt):
        leaver.result()
    assert [item for item, _ in parts] == ITEMS
    assert os.getpid() not in {process for _, process in parts}
    assert set(multiprocessing.active_children()) <= before


def test_little_work_starts_no_process():
    assert in_parts(slowly, ITEMS, 1, no_progress, 2) == [(0, os.getpid())]
