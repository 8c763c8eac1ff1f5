"""The ways in which a request to Yahoo fails."""

from data.errors import InputError
from data.notices import Kind
from data.web import Blocked, DownloadFailed


class YahooError(InputError):
    """A failed request. `pauses` are the seconds to wait before each further try."""

    kind = Kind.DOWNLOAD
    pauses: tuple[float, ...] = ()
    cause: str
    remedy: str

    def __init__(self) -> None:
        super().__init__(self.cause, self.remedy)


class UnknownTicker(YahooError):
    cause = "Yahoo has no prices for this ticker: it is unknown or delisted."
    remedy = "Search by name to find Yahoo's spelling, such as BP.L or BRK-B."


class RateLimited(YahooError, Blocked):
    pauses = (2, 8)
    cause = "Yahoo is limiting requests from this network."
    remedy = "Wait a few minutes, then try again."


class Outage(YahooError, DownloadFailed):
    pauses: tuple[float, ...] = (1, 4)
    cause = "Yahoo answered with an error or an unreadable reply, and may be down."
    remedy = "Try again later, or upload a file."


class TimedOut(Outage):
    pauses = (1,)
    cause = "Yahoo did not answer in time."
    remedy = "Try again. If no ticker works, check the internet connection and any proxy."


class Refused(Outage):
    """Yahoo denied access. It is not retried, as yfinance has already tried a new access token."""

    pauses = ()
    cause = "Yahoo refused the request."
    remedy = "Try again later, or upload a file."


class TurnedOff(YahooError):
    cause = "Jumpcredit is set to work offline, so Yahoo was not asked."
    remedy = "Upload a file instead."


class Offline(YahooError, DownloadFailed):
    pauses = (1,)
    cause = "Yahoo cannot be reached from this computer."
    remedy = "Check the internet connection and any proxy or its certificate, or upload a file."
