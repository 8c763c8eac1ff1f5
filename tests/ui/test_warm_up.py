import subprocess
import sys
from pathlib import Path

from ui import warm_up


def test_the_server_can_start_before_the_libraries_have_loaded():
    script = "import sys, app, cli.serve; print({'numpy', 'pandas', 'scipy'} & sys.modules.keys())"
    root = Path(warm_up.__file__).parents[1]
    assert subprocess.check_output([sys.executable, "-c", script], cwd=root).strip() == b"set()"
