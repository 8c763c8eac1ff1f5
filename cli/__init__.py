"""The `jumpcredit` command. Its flags and output columns are a promise; see docs/cli.md."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from data.errors import InputError
from data.memory import needs_memory, rarely_collecting_garbage
from data.web import OFFLINE

from .dashboard_options import parse_dashboard
from .messages import worded


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        return _run(arguments)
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
def _run(arguments: Sequence[str] | None) -> int:
    # Each command loads only the libraries that it needs.
    options = parse_dashboard(arguments) or import_module(".options", __name__).parse(arguments)
    if options.offline:
        os.environ[OFFLINE] = "1"
    status = None  # only a command that can half succeed gives one
    if options.command in (None, "serve"):
        import_module(".serve", __name__).run(options)
    else:
        atexit.register(gc.freeze)  # or Python searches every object once more on its way out
        with rarely_collecting_garbage():
            status = import_module(f".{options.command}", __name__).run(options)
    sys.stdout.flush()
    return status or 0
