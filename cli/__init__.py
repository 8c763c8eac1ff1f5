"""The `jumpcredit` command. Its flags and output columns are a promise; see docs/cli.md."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from data.errors import InputError
from data.memory import needs_memory
from data.web import OFFLINE

from .dashboard_options import parse_dashboard
from .messages import worded

# A command keeps nearly all that it makes, so Python's frequent search for garbage is wasted.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        _run(arguments)
    except InputError as error:
        print(f"jumpcredit: {worded(error.notice)}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Python must not flush to it again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


@needs_memory("finish")
def _run(arguments: Sequence[str] | None) -> None:
    # Each command loads only the libraries that it needs.
    options = parse_dashboard(arguments) or import_module(".options", __name__).parse(arguments)
    if options.command not in (None, "serve"):
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)  # or it would search them all once more on the way out
    if options.offline:
        os.environ[OFFLINE] = "1"
    import_module(f".{options.command or 'serve'}", __name__).run(options)
    sys.stdout.flush()
