"""A clear error when memory runs out, and control of how often Python collects garbage."""

import errno
import gc
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import ParamSpec, TypeVar

from .errors import InputError

_P = ParamSpec("_P")
_R = TypeVar("_R")
# How it shows when there is no room for a thread or a library, or the system ends a worker.
_OUT_OF_MEMORY_MESSAGES = ("can't start new thread", "failed to map segment", "SIGKILL")
_OBJECTS_BETWEEN_RARE_COLLECTIONS = 100_000
_rare_collectors = 0  # the dashboard's visitors may be at work at the same time
_usual_thresholds = gc.get_threshold()
_collectors_lock = threading.Lock()


@contextmanager
def rarely_collecting_garbage() -> Iterator[None]:
    """Makes Python collect garbage rarely, to speed up work that keeps most of its objects."""
    global _rare_collectors, _usual_thresholds
    with _collectors_lock:
        if not _rare_collectors:
            _usual_thresholds = gc.get_threshold()  # a notebook's user may have set their own
        _rare_collectors += 1
        gc.set_threshold(_OBJECTS_BETWEEN_RARE_COLLECTIONS)
    try:
        yield
    finally:
        with _collectors_lock:
            _rare_collectors -= 1
            if not _rare_collectors:
                gc.set_threshold(*_usual_thresholds)


def _is_out_of_memory(error: BaseException | None) -> bool:
    """Whether this error, or one that led to it, means that memory ran out."""
    if error is None:
        return False
    if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
        return True
    # Our own messages quote the user's text, which may say anything.
    if isinstance(error, RuntimeError | ImportError) and any(
        s in str(error) for s in _OUT_OF_MEMORY_MESSAGES
    ):
        return True
    return _is_out_of_memory(error.__cause__ or error.__context__)


def needs_memory(to: str) -> Callable[[Callable[_P, _R]], Callable[_P, _R]]:
    """Makes a function raise InputError when memory runs out.

    `to` completes the message "There is not enough memory to ...", as in "read it".
    """

    def decorate(function: Callable[_P, _R]) -> Callable[_P, _R]:
        @wraps(function)
        def guarded(*arguments: _P.args, **options: _P.kwargs) -> _R:
            try:
                return function(*arguments, **options)
            except Exception as error:
                if not _is_out_of_memory(error):
                    raise
            # Raised out here, it does not keep the traceback alive, and the data with it.
            raise InputError(
                f"There is not enough memory to {to}.",
                "Take fewer issuers or years at a time, or give Jumpcredit more memory.",
            )

        return guarded

    return decorate
