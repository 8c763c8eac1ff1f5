"""Installs Jumpcredit into .venv when needed, then runs it. Standard library only.

python run.py            the dashboard
python run.py test       the tests, on every core; --all adds the long ones
python run.py benchmark  the benchmarks
python run.py study      fit the evidence again, from the data in ../shared
python run.py --help     the other commands
"""

from __future__ import annotations

import contextlib
import hashlib
import os
import subprocess
import sys
import time
import venv
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
UNFINISHED = VENV / "install-unfinished"
CONSTRAINTS = "constraints.txt"
EVERY_CORE = ("--numprocesses=logical", "--dist=worksteal")


class InstallError(Exception):
    pass


def say(message: str) -> None:
    # Standard output belongs to the CSV of `score`.
    print(message, file=sys.stderr, flush=True)


def stamp_of(requirements: str) -> Path:
    """A file that exists once these requirements and pins, as they now read, are installed."""
    names = (CONSTRAINTS, "requirements.txt", requirements)
    content = b"".join((ROOT / name).read_bytes() for name in names)
    return VENV / f"installed-{requirements}-{hashlib.sha256(content).hexdigest()[:16]}"


def is_ready(requirements: str) -> bool:
    return PYTHON.exists() and stamp_of(requirements).exists() and not UNFINISHED.exists()


@contextlib.contextmanager
def only_installer() -> Iterator[None]:
    """Two commands started together take turns. The system frees the lock if one is killed."""
    with (ROOT / ".venv.lock").open("a") as lock:
        if sys.platform == "win32":
            import msvcrt

            while True:
                try:
                    msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
                    break
                except OSError:
                    time.sleep(1)
        else:
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def pip(*arguments: str, quiet: bool = False) -> bool:
    output = subprocess.DEVNULL if quiet else sys.stderr
    command = [str(PYTHON), "-m", "pip", "--disable-pip-version-check", *arguments]
    return subprocess.call(command, stdout=output, stderr=output, cwd=ROOT) == 0


def install(requirements: str) -> None:
    # An install that was cut off can leave a package half there, which pip would not notice.
    if UNFINISHED.exists() or not PYTHON.exists() or not pip("--version", quiet=True):
        say(f"Making {VENV}")
        try:
            venv.create(VENV, clear=True, with_pip=True, symlinks=os.name != "nt")
        except (subprocess.CalledProcessError, SystemExit) as error:
            raise InstallError(
                "This Python cannot make a virtual environment. On Debian, install python3-venv."
            ) from error

    say(f"Installing {requirements}. The first time, this takes a minute or two.")
    UNFINISHED.touch()
    # A stamp of other pins would vouch for versions that this install replaces.
    current = {stamp_of(path.name) for path in ROOT.glob("requirements*.txt")}
    for stamp in set(VENV.glob("installed-*")) - current:
        stamp.unlink()
    if not pip("install", "--quiet", "-c", CONSTRAINTS, "-r", requirements):
        raise InstallError("The install failed, for the reason above. Check the network and retry.")
    stamp_of(requirements).touch()
    UNFINISHED.unlink()


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this file is what an older Python would run
        say(f"Jumpcredit needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
        return 2

    requirements, module = "requirements.txt", ["jumpcredit.cli", *arguments]
    if arguments[:1] == ["test"]:
        requirements, module = "requirements-test.txt", ["pytest", *EVERY_CORE, *arguments[1:]]
        # With a process on every core, the threads of linear algebra only wait for each other.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        os.chdir(ROOT)
    elif arguments[:1] == ["benchmark"]:
        requirements, module = "requirements-benchmark.txt", ["benchmarks", *arguments[1:]]
    elif arguments[:1] == ["study"]:
        module = arguments

    try:
        if not is_ready(requirements):
            with only_installer():
                if not is_ready(requirements):
                    install(requirements)
    except (InstallError, OSError) as error:
        say(f"jumpcredit: {error}")
        return 1

    # -P keeps files in the user's folder from shadowing ours.
    command = [str(PYTHON), "-P", "-m", *module]
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    if os.name != "nt":
        os.execve(PYTHON, command, environment)
    return subprocess.call(command, env=environment)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
