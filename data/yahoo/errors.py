"""The ways in which a request to Yahoo fails."""

from data.errors import InputError
from data.notices import Kind


class YahooError(InputError):
    """A failed request. `pauses` are the seconds to wait before each further try."""

    kind = Kind.DOWNLOAD
    pauses: tuple[float, ...] = ()


class UnknownTicker(YahooError):
    def __init__(self) -> None:
        super().__init__(
            "Yahoo has no prices for this ticker: it is unknown or delisted.",
            "Search by name to find Yahoo's spelling, such as BP.L or BRK-B.",
        )


class RateLimited(YahooError):
    pauses = (2, 8)

    def __init__(self) -> None:
        super().__init__(
            "Yahoo is limiting requests from this network.", "Wait a few minutes, then try again."
        )


class Outage(YahooError):
    pauses = (1, 4)

    def __init__(self) -> None:
        super().__init__(
            "Yahoo answered with an error or an unreadable reply, and may be down.",
            "Try again later, or upload a file.",
        )


class Offline(YahooError):
    pauses = (1,)

    def __init__(self) -> None:
        super().__init__(
            "Yahoo cannot be reached from this computer.",
            "Check the internet connection and any proxy or its certificate, or upload a file.",
        )
