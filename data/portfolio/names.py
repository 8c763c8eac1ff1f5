"""A company's name without what varies between one file and the next."""

import re
import tomllib
import unicodedata
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

_KNOWN = tomllib.loads(Path(__file__).with_name("company_names.toml").read_text("utf-8"))
_NOISE, GROUP_WORDS = set(_KNOWN["noise"].split()), set(_KNOWN["group_words"].split())
_FORMS = {word: form for form, words in _KNOWN["legal_forms"].items() for word in words.split()}
_TERMS = re.compile(rf"\s({'|'.join(_KNOWN['security_terms'])})(\s|$).*")
_STATE = re.compile(r" ?/[a-z]{2}/?$")  # as in "Acme Corp /DE/"
_REMARK = re.compile(rf"\b({'|'.join(_FORMS)}) \([^()]*\)$")  # as in "Acme plc (Ireland)"


class Name(NamedTuple):
    words: tuple[str, ...]
    form: str = ""

    @property
    def stem(self) -> str:
        return "".join(self.words)

    def may_be(self, other: "Name") -> bool:
        return self.stem == other.stem and len({self.form, other.form} - {""}) <= 1


@lru_cache(maxsize=2**16)
def normalised(written: str) -> Name:
    letters = unicodedata.normalize("NFKD", written.casefold())
    text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    text = re.sub(r"[.'’]|\breg s\b", "", _STATE.sub("", _TERMS.sub("", text)))
    text = _REMARK.sub(r"\1", text)
    every = re.findall(r"[^\W_]+", text) or [written]
    words, form = [word for word in every if word not in _NOISE] or every, ""
    while len(words) > 1 and words[-1] in _FORMS:
        form = form or _FORMS[words[-1]]
        words.pop()
    return Name(tuple(words), form)
