"""The one error that users see."""


class InputError(Exception):
    """Input that cannot be used. The message is one line: the cause, then the remedy."""

    def __init__(self, message: str) -> None:
        super().__init__(" ".join(message.split()))


class NotScorable(InputError):
    """One issuer lacks what a fit needs. `status` names the reason in a table of results."""

    def __init__(self, status: str, message: str) -> None:
        super().__init__(message)
        self.status = status
