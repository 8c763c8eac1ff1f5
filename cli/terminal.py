"""The command line as a caller of the API: it prints messages, and they name flags."""

import shlex
from collections.abc import Sequence

from api.caller import Caller
from data.reading.answers import Choices, meaning_in

from . import messages

# Any other argument is a flag of its own name.
_FLAGS = {"columns": "column", "labels": "label", "matches": "match", "path": "out"}


class Terminal(Caller):
    lists_every_repair = True
    warn = staticmethod(messages.warn)
    say = staticmethod(messages.say)
    progress = staticmethod(messages.progress)
    worded = staticmethod(messages.worded)

    def warn_of_each(self, lines: Sequence[str]) -> None:
        for line in lines:
            self.warn(line)

    def name(self, argument: str) -> str:
        return "--" + _FLAGS.get(argument, argument).replace("_", "-")

    def setting(self, argument: str, *values: str) -> str:
        if argument == "pages":  # each of whose values is a flag
            return " or ".join(map(self.name, values))
        return f"{self.name(argument)} {' or '.join(map(shlex.quote, values))}"

    def pair(self, argument: str, key: str, value: str) -> str:
        return f"{self.name(argument)} {key}={value}"

    def key(self, key: str) -> str:
        return f"{key}="

    def answer(self, choices: Choices) -> str:
        flags = []
        for role, header in choices:
            if meaning := meaning_in(role):
                flags.append(self.setting("labels", f"{header}={meaning}"))
            else:
                flags.append(self.setting("columns", f"{role}={header}"))
        return " ".join(flags)


TERMINAL = Terminal()
