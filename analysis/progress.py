"""How long work tells its caller how far it has come."""

from collections.abc import Callable

# Called with the share of the work that is done.
Progress = Callable[[float], object]


def no_progress(_: float) -> None:
    pass


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """Returns the callback for a step that covers `start` to `end` of the whole work."""
    return lambda done: progress(start + done * (end - start))
