"""run.py on a copy with no dependencies, so that real installs take seconds and no network."""

import os
import shutil
import subprocess
import sys
from importlib.metadata import distribution
from pathlib import Path

import pytest

# Unpacking and compiling pip is most of a new environment's time, so it borrows ours.
WITH_OUR_PIP = """
import sys, run, venv
make = venv.create
def create(folder, with_pip, **options):
    make(folder, **options)
    if with_pip:
        (next(folder.rglob("site-packages")) / "pip.pth").write_text(str(run.ROOT / "lent"))
venv.create = create
sys.exit(run.main(sys.argv[1:]))
"""


@pytest.mark.long
def test_install_is_made_once_redone_on_change_and_recovers(tmp_path):
    shutil.copy(Path(__file__).parents[2] / "run.py", tmp_path)
    (tmp_path / "jumpcredit").mkdir()
    (tmp_path / "jumpcredit/cli.py").write_text("import sys; print(sys.argv[1:]); sys.exit(7)")
    (tmp_path / "requirements.txt").write_text("pip\n")
    constraints = tmp_path / "constraints.txt"
    pip = distribution("pip")
    for folder in ("pip", f"pip-{pip.version}.dist-info"):
        shutil.copytree(pip.locate_file(folder), tmp_path / "lent" / folder)

    def run():
        command = [sys.executable, "-c", WITH_OUR_PIP, "score", "a b.csv"]
        environment = {**os.environ, "PIP_NO_INDEX": "1"}
        return subprocess.run(
            command, capture_output=True, text=True, env=environment, cwd=tmp_path
        )

    constraints.touch()
    first = run()
    assert (first.returncode, first.stdout.strip()) == (7, "['score', 'a b.csv']")
    assert "Making" in first.stderr
    assert run().stderr == ""

    (tmp_path / "requirements.txt").write_text("pip>1\n")
    assert "Installing" in run().stderr

    constraints.write_text("pip==2\n")
    failed = run()
    assert (failed.returncode, failed.stdout) == (1, "")
    assert "install failed" in failed.stderr

    leftover = tmp_path / ".venv/half-installed"
    leftover.touch()
    constraints.write_text("")
    assert run().returncode == 7
    assert not leftover.exists()
