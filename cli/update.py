"""`jumpcredit update`: makes a book or brings it up to date, and prints what changed."""

import shlex
from argparse import Namespace
from collections.abc import Sequence
from datetime import date

from analysis.wording import formats, upkeep
from api.updating import Unanswered, Wanted, update
from data import listings, web, yahoo
from data.errors import InputError
from data.importing.doubts import ANSWERS, Answers, Doubt
from data.upkeep.downloads import has_downloads

from . import messages
from .loading import files_of, stated_of
from .terminal import TERMINAL

SOME_FAILED = 1


def run(options: Namespace) -> int:
    if options.contact:
        listings.save_contact(options.contact)
    answers = dict(options.in_doubt)
    wanted = Wanted(
        answers=Answers(answers, for_the_rest=answers.get("")),
        tickers=yahoo.parse_tickers(" ".join(options.tickers)),
        find=options.find,
        contact=options.contact or listings.saved_contact(),
    )
    try:
        done = update(options.book, files_of(options), stated_of(options), wanted, TERMINAL)
    except Unanswered as error:
        raise _refusal(error.doubts) from None

    for line in upkeep.changes(done.before, done.after) or ["Nothing changed."]:
        print(line)
    for failure in upkeep.failures(done.failures):
        print(f"Failed: {messages.worded(failure)}")
    if has_downloads(done.after):
        if web.is_offline():
            messages.warn("Jumpcredit is set to work offline, so nothing was downloaded again.")
        if age := upkeep.age_of_prices(done.after, date.today()):
            messages.warn(f"{age}.")
    return SOME_FAILED if done.failures else 0


def _refusal(doubts: Sequence[Doubt]) -> InputError:
    """Prints each doubt with the flags that answer it, and returns the error that sums them up."""
    for doubt in doubts:
        flags = (f"--in-doubt {shlex.quote(f'{doubt.subject}={each}')}" for each in doubt.choices)
        messages.say(" ".join(str(doubt).split()), f"({' or '.join(flags)})")
    offered = [each for each in ANSWERS if any(each in doubt.choices for doubt in doubts)]
    meanings = "; ".join(f"{each}: {ANSWERS[each].lower()}" for each in offered)
    return InputError(
        f"Nothing was saved, as the new rows raise {formats.count(len(doubts), 'question')}.",
        f"Answer each as shown, or leave out the name to answer all ({meanings}).",
    )
