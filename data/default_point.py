"""What can count as an issuer's debt. Issuers and fitted default rates both name one."""

from typing import Literal

DefaultPoint = Literal["total", "short-plus-half-long", "liabilities", "kmv"]
