"""A company's name without what varies between one file and the next."""

import re
import tomllib
import unicodedata
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

_KNOWN = tomllib.loads(Path(__file__).with_name("company_names.toml").read_text("utf-8"))
_NOISE = set(_KNOWN["noise"].split())
GROUP_WORDS = set(_KNOWN["group_words"].split())
_FORMS = {word: form for form, words in _KNOWN["legal_forms"].items() for word in words.split()}
_TERMS = re.compile(rf"\s({'|'.join(_KNOWN['security_terms'])})(\s|$).*")
_STATE = re.compile(r" ?/[a-z]{2}/?$")  # as in "Acme Corp /DE/"
_REMARK = re.compile(rf"\b({'|'.join(_FORMS)}) \([^()]*\)$")  # as in "Acme plc (Ireland)"


class Name(NamedTuple):
    """A company's name as lower-case `words`, and its legal `form`, such as "inc", if given."""

    words: tuple[str, ...]
    form: str = ""

    @property
    def stem(self) -> str:
        """The words run together, so that "Exxon Mobil" is "ExxonMobil"."""
        return "".join(self.words)

    def may_be(self, other: "Name") -> bool:
        """Whether the two have the same words, and no two different legal forms."""
        forms_differ = self.form and other.form and self.form != other.form
        return self.stem == other.stem and not forms_differ


@lru_cache(maxsize=2**17)
def normalised(written: str) -> Name:
    """Returns the same name for "ACME CORP 4.25 03/15/2031" and "Acme Corporation"."""
    all_words = re.findall(r"[^\W_]+", _without_extras(written)) or [written]
    words = [word for word in all_words if word not in _NOISE] or all_words
    form = ""
    while len(words) > 1 and words[-1] in _FORMS:
        form = form or _FORMS[words[-1]]
        words.pop()
    return Name(tuple(words), form)


def _without_extras(written: str) -> str:
    """Returns the text in lower case, without accents, a security's terms or a closing remark."""
    letters = unicodedata.normalize("NFKD", written.casefold())
    text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    text = _TERMS.sub("", text)
    text = _STATE.sub("", text)
    text = re.sub(r"[.'’]|\breg s\b", "", text)
    return _REMARK.sub(r"\1", text)
