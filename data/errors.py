"""The one error that users see."""

from .notices import Kind, Notice


class InputError(Exception):
    """Input that cannot be used. It reads as one line: the cause, then the remedy."""

    kind = Kind.BAD_INPUT

    def __init__(self, cause: str, remedy: str = "", *, choice: str = "") -> None:
        super().__init__(cause, remedy)
        cause, remedy = (" ".join(part.split()) for part in (cause, remedy))
        self.notice = Notice(self.kind, cause, remedy, choice=choice)

    def __str__(self) -> str:
        return " ".join(str(self.notice).split())


class NotScorable(InputError):
    """One issuer lacks what a fit needs. The kind's key is its status in a table of results."""

    def __init__(self, kind: Kind, cause: str, remedy: str = "", *, choice: str = "") -> None:
        self.kind = kind
        super().__init__(cause, remedy, choice=choice)
