"""The one error that users see."""


class InputError(Exception):
    """Input that cannot be used. The message is one line: the cause, then the remedy."""

    def __init__(self, message: str) -> None:
        super().__init__(" ".join(message.split()))
