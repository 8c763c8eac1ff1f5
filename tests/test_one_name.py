"""In a checkout, `jumpcredit.engine` and `engine` are one module. Each case is a new process."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
ONE_MODULE = """
import importlib, pickle, pkgutil, sys
first, second = sys.argv[1:]
package = importlib.import_module(first)
exported = dict(vars(package))
for each in ["", *(m.name for m in pkgutil.walk_packages(package.__path__, first + "."))]:
    below = each.removeprefix(first)
    assert importlib.import_module(first + below) is importlib.import_module(second + below), each
assert exported.items() <= vars(package).items()

import engine, jumpcredit.engine
from jumpcredit.engine.models.merton import Merton
assert jumpcredit.engine.Merton is engine.Merton is Merton
assert engine.__spec__.name == "engine"
assert pickle.loads(pickle.dumps(Merton(0.2))) == engine.Merton(0.2)
assert pickle.loads(b"cjumpcredit.engine.models.merton\\nMerton\\n.") is Merton
assert importlib.util.find_spec("jumpcredit.engine.nothing") is None
"""


def run(folder, *arguments):
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    done = subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("step", [1, -1])
def test_a_module_is_loaded_once_in_either_order(step, tmp_path):
    run(tmp_path, "-c", ONE_MODULE, *["engine", "jumpcredit.engine"][::step])


def test_a_users_own_engine_is_not_taken_for_ours(tmp_path):
    (tmp_path / "engine.py").write_text("Merton = None")
    script = "from jumpcredit.engine import Merton; print(Merton.__name__)"
    assert run(tmp_path, "-c", script) == "Merton\n"


def test_the_command_runs_and_its_version_is_past_the_releases(tmp_path):
    version = run(tmp_path, "-m", "jumpcredit.cli", "--version").removeprefix("Jumpcredit ")
    assert tuple(map(int, version.split("."))) >= (1, 2, 0)
