import subprocess
import sys
from pathlib import Path

import pytest

from ui import warm_up

_START = """
import gc, sys, app, cli.serve, ui.warm_up
print({'numpy', 'pandas', 'scipy'} & sys.modules.keys())
ui.warm_up._load()
print({'scipy.optimize', 'scipy.stats', 'reportlab', 'yfinance'} & sys.modules.keys())
print(gc.isenabled(), gc.get_freeze_count() > 10 * len(gc.get_objects()))
"""


@pytest.mark.long
def test_the_server_starts_before_the_libraries_load_and_loads_only_what_a_page_needs():
    root = Path(warm_up.__file__).parents[1]
    printed = subprocess.check_output([sys.executable, "-c", _START], cwd=root, text=True)
    assert printed.splitlines() == ["set()", "set()", "True True"]
