"""Earlier releases, read from the repository's history, to measure against."""

import io
import subprocess
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]


def unpack(tree: str, folder: Path) -> bool:
    """Writes a commit, or "commit:folder", into `folder`. False if the history lacks it."""
    try:
        archive = subprocess.check_output(["git", "archive", "--format=zip", tree], cwd=ROOT)
    except (OSError, subprocess.CalledProcessError):
        return False
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    return True
