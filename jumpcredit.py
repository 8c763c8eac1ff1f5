"""Jumpcredit: structural default models with jumps, for credit analysts."""

from pathlib import Path

__version__ = "1.0.0"

# In a checkout this gives a notebook `jumpcredit.engine`, and the command `jumpcredit.cli`.
# In the wheel this file is `jumpcredit/__init__.py`, and the line changes nothing.
__path__ = [str(Path(__file__).parent)]
