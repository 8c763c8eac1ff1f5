"""Jumpcredit: structural default models with jumps, for credit analysts."""

from pathlib import Path

__version__ = "1.0.0"

# In a checkout this makes the folders beside this file importable as `jumpcredit.engine` and
# so on. In the wheel this file is `jumpcredit/__init__.py`, and the line changes nothing.
__path__ = [str(Path(__file__).parent)]
