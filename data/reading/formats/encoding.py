"""Which encoding a text file is in."""

import codecs
import re

from charset_normalizer import from_bytes

from data.errors import InputError
from data.reading.cells.vocabulary import field_of
from data.reading.overrides import ChoiceNeeded

CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "gb18030", "cp932", "cp949", "big5")
ENCODINGS = ("utf-8", "utf-16", *CODE_PAGES, "mac-roman")
SAMPLE_BYTES = 1_000_000
# The national standard within each code page keeps its everyday characters between two codes.
EVERYDAY = {
    "cp949": ("euc_kr", b"\xb0\xa1", b"\xc8\xfe"),
    "gb18030": ("gb2312", b"\xb0\xa1", b"\xd7\xfe"),
    "big5": ("big5", b"\xa4\x40", b"\xc6\x7e"),
    "cp932": ("shift_jis", b"\x81\x40", b"\x98\x72"),
}
# Of a Korean syllable's 28 endings, by their order in Unicode: none, k, n, l, m, p, s and ng.
USUAL_ENDINGS = (0, 1, 4, 8, 16, 17, 19, 21)


def to_utf8(content: bytes, chosen: str | None) -> tuple[bytes, str]:
    """The content in UTF-8 with no byte-order mark, and the encoding that it was in.

    A guess gives way to a code page under which more of the first cells are known headers.
    """
    encoding = chosen or marked_encoding(content)
    if encoding is None and content.isascii():
        return content, "utf-8"
    try:
        text = content.decode(encoding or "utf-8")
        return text.removeprefix("\ufeff").encode(), encoding or "utf-8"
    except (LookupError, ValueError):
        if chosen:
            raise ChoiceNeeded(
                f"The text cannot be read as {chosen}.",
                "Choose another encoding.",
                "encoding",
                ENCODINGS,
            ) from None
        if encoding:
            raise InputError("The text is cut short or damaged.", "Export it again.") from None
    sample = content[:SAMPLE_BYTES]
    guess = "utf-8" if is_mostly_utf8(sample) else likely_code_page(sample)
    pages = (guess, *CODE_PAGES)
    encoding = max(pages, key=lambda page: known_words(decoded(content[:5000], page)))
    return decoded(content, encoding).encode(), encoding


def known_words(text: str) -> int:
    cells = set(re.split(r"[,;\t\r\n]", text))
    return sum(bool(field_of(cell)) for cell in cells if not cell.isascii())


def decoded(content: bytes, encoding: str) -> str:
    if encoding != "utf-8":
        return content.decode(encoding, "replace")
    return re.sub("[\udc80-\udcff]", as_western, content.decode("utf-8-sig", "surrogateescape"))


def marked_encoding(content: bytes) -> str | None:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # UTF-16 with no mark: digits and separators leave every other byte zero.
    start = content[:2000]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > 0.7 * len(high_bytes):
            return encoding
    return None


def is_mostly_utf8(sample: bytes) -> bool:
    text = sample.decode("utf-8", "replace")
    strays = text.count("\ufffd")
    return len(re.findall(r"[^\x00-\x7f]", text)) - strays > 2 * strays


def as_western(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def is_everyday(words: bytes, page: str) -> bool:
    """Whether the words, read in this East Asian code page, are mostly common characters.

    Chinese can be decoded as Korean, and the reverse, but it then has rare characters.
    """
    standard, first, last = EVERYDAY[page]
    text = words.decode(standard, "replace")
    letters = [letter for letter in text if letter.isalpha() and not letter.isascii()]
    usual = [each for each in letters if first <= each.encode(standard, "replace") <= last]
    if page == "cp949":
        usual = [each for each in usual if (ord(each) - ord("가")) % 28 in USUAL_ENDINGS]
    has_a_word = re.search(r"[\u3040-\ud7a3]{2}", text)
    return bool(has_a_word) and "\ufffd" not in text and len(usual) > 0.9 * len(letters)


def likely_code_page(sample: bytes) -> str:
    cells = re.findall(rb"[^,;\t\r\n]+", sample)
    whole = cells[:-1] if len(sample) == SAMPLE_BYTES else cells
    words = b" ".join([cell for cell in dict.fromkeys(whole) if not cell.isascii()][:500])
    # Greek and Cyrillic capitals lie among the everyday codes too.
    is_in_capitals = not re.search(rb"[\x80-\xbf\xe0-\xff]", words)
    if not is_in_capitals:
        for page in EVERYDAY:
            if is_everyday(words, page):
                return page
    # Western text has its accents one or two at a time. Detectors misjudge so few of them.
    if not re.search(rb"[\x80-\xff]{3}", sample):
        return "cp1252"
    # Cyrillic words keep their case; as cp1251, Chinese and Korean mix it up.
    runs = re.findall(rb"[\x80-\x9f\xa1-\xaa\xac-\xb8\xba\xbc-\xff]+", sample)
    if all(re.fullmatch(rb"[\xc0-\xdf]?[\xe0-\xff\xb8]+|[\xc0-\xdf]{1,5}", run) for run in runs):
        return "cp1251"
    best = from_bytes(words, cp_isolation=list(CODE_PAGES)).best()
    return best.encoding if best else "cp1252"
