"""The currency and the unit that a label gives its figures: "Total debt (EUR m)"."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from data.issuers.units import UNITS
from data.reference.currencies import MINOR_UNITS

SCALE_WORDS = {
    1.0: "元",
    1e4: "万 万元 万股",
    1e8: "亿 亿元 亿股",
    1e5: "lakh lakhs",
    1e7: "crore crores",
    1e12: "tn trn trillion trillions",
    1e3: """k 000 000s 1000s x1000 thousand thousands tsd tausend milliers miles migliaia тыс
        千元 千円""",
    1e6: """m mm mn mln mil mio mill million millions millionen millones milioni miljoen milhões млн
        百万 百万元 百万円""",
    1e9: """b bn bln bil mrd mld md mds mia billion billions milliard milliards milliarden miliardi
        miljard miljarder bilhões млрд""",
}
SCALES = {word: scale for scale, words in SCALE_WORDS.items() for word in words.split()}
CURRENCY_CODES = """USD EUR GBP JPY CHF CAD AUD NZD SEK NOK DKK PLN CZK HUF RON TRY RUB CNY HKD SGD
    TWD KRW INR IDR THB MYR PHP BRL MXN CLP COP ARS ZAR ILS SAR AED QAR KWD EGP NGN ISK"""
CURRENCIES = {code.lower(): code for code in CURRENCY_CODES.split()} | {
    **{"€": "EUR", "euro": "EUR", "euros": "EUR", "£": "GBP", "₹": "INR", "us$": "USD"},
    **{"gbx": "GBX", "pence": "GBX", "zac": "ZAc", "ila": "ILA", "agorot": "ILA"},
    **{"cents": "cents", "nis": "ILS", "kwf": "KWF"},
    # Several currencies share these, so they name none.
    **{"$": "", "¥": "", "dollars": ""},
}
UNMISTAKABLE_WORDS = {"thousands", "millions", "billions", "pence"} | {
    word for word in SCALES if word.endswith(("元", "円"))
}
FILLERS = {"in", "en", "of", "de", "d", "s"}
# Ways to write a unit whose words, one by one, would mean something else. Datastream's "(P)" is a
# price.
IDIOMS = {
    re.compile(r"\(p\)"): "(pence)",
    re.compile(r"0\.01 ?(NIS|ILS)"): "agorot",
    re.compile(r"\bT€"): "k€",
    re.compile("人民币"): " CNY ",
    re.compile(r"(?i)miles de millones"): "bn",
}


@dataclass(frozen=True)
class Money:
    """`scale` is 1e6 for millions, 1 for whole units, and None when nothing says."""

    scale: float | None = None
    currency: str = ""

    def __or__(self, fallback: "Money") -> "Money":
        return Money(self.scale or fallback.scale, self.currency or fallback.currency)

    def to(self, scale: float | None) -> float:
        """The factor that brings figures to `scale`: 1 unless both units are known."""
        return self.scale / scale if self.scale and scale else 1.0


def words_of(label: str) -> list[str]:
    """The words, with "EURm", "MEUR" and "TEUR" taken apart."""
    label, words = unicodedata.normalize("NFKC", label), []
    for idiom, word in IDIOMS.items():
        label = idiom.sub(word, label)
    for word in re.findall(r"US\$|[^\W_]+|[€£₹$¥]", label):
        lower = word.lower()
        if lower[:3] in CURRENCIES and lower[3:] in SCALES:
            words += [word[:3], word[3:]]
        elif lower[1:] in CURRENCIES and len(word) == 4 and lower[0] in "kmt":
            words += [lower[0].replace("t", "k"), word[1:]]
        else:
            words.append(word)
    return words


def is_money_word(word: str) -> bool:
    return word.lower() in SCALES or word.lower() in CURRENCIES or word.lower() in FILLERS


def is_only_money(label: str) -> bool:
    return all(map(is_money_word, words_of(label))) and bool(words_of(label))


def currency_code(text: str) -> str:
    code = unicodedata.normalize("NFKC", text).strip(" .")
    if code in MINOR_UNITS:
        return code
    return CURRENCIES.get(code.lower(), code.upper() if len(code) == 3 else code)


@lru_cache(maxsize=1024)
def money_in_label(label: str) -> Money:
    words = words_of(label)
    scales = {SCALES[word.lower()] for word in words if word.lower() in SCALES}
    codes = {currency_code(word) for word in words if word.lower() in CURRENCIES} - {""}
    if re.match(r"(?i)m[ _.]?cap", label):
        scales = {SCALES[word.lower()] for word in words[1:] if word.lower() in SCALES}
    return Money(scales.pop() if len(scales) == 1 else None, codes.pop() if len(codes) == 1 else "")


def money_in_title(title: str) -> Money:
    """Stricter than in a header: in a title or a file name, "M", "BN" and "NOK" may be tickers."""
    words = words_of(title)
    kept = []
    for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
        spelt_out = word.lower() in UNMISTAKABLE_WORDS or word in ("GBp", "ZAc")
        in_a_phrase = is_money_word(before) or is_money_word(after)
        if spelt_out or in_a_phrase or before.lower() in {"currency", "cap", "debt", "liabilities"}:
            kept.append(word)
    return money_in_label(" ".join(kept))


@lru_cache(maxsize=1024)
def money_in_unit_cell(text: str) -> Money:
    """A column of units may give the multiplier itself."""
    cell = re.sub("[, ]", "", text).lower()
    scales = (each.scale for unit, each in UNITS.items() if cell in (unit, f"{each.scale:.0f}"))
    return Money(next(scales, None)) | money_in_label(text)
