"""Fetches the authors' workbook. Its Bloomberg data has no licence, so it is never shipped."""

import hashlib

from data.web import DownloadFailed, download

NAME = "Data issuers.xlsx"
URL = (
    "https://raw.githubusercontent.com/Voxinat/CreditRiskModels/"
    "7635d8991569e55f0f6208e669bb53efb842aa5f/Classic%20Merton/Data%20issuers.xlsx"
)
SHA256 = "2f90f1289f3de9e319d2eacbe37a67b35ab349c47da20071248a46f8fe46f48f"
TIMEOUT_SECONDS = 20.0
_BY_HAND = "download it from github.com/Voxinat/CreditRiskModels and upload it here"


def fetch_workbook() -> bytes:
    content = download(URL, "the workbook", _BY_HAND, TIMEOUT_SECONDS)
    if hashlib.sha256(content).hexdigest() != SHA256:
        raise DownloadFailed(
            "What arrived is not the authors' workbook: its checksum differs.",
            f"Try again, or {_BY_HAND}.",
        )
    return content
