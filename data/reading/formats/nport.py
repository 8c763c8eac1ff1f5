"""The holdings in a fund's Form N-PORT, from the XML that the SEC publishes."""

import re
from xml.etree import ElementTree

from data.errors import InputError

from .grid import Grid

SIGN = re.compile(rb"""xmlns=["']http://www\.sec\.gov/edgar/nport["']""")
_NAMESPACE = {"": "http://www.sec.gov/edgar/nport"}
# Each column's element. A category of "OTHER" is an attribute of an element such as
# assetConditional instead.
_COLUMNS = {
    "name": "name",
    "title": "title",
    "lei": "lei",
    "cusip": "cusip",
    "isin": "identifiers/isin",
    "valUSD": "valUSD",
    "payoffProfile": "payoffProfile",
    "assetCat": "assetCat",
    "issuerCat": "issuerCat",
    "isDefault": "debtSec/isDefault",
}


def read_nport(text: bytes) -> Grid:
    """Reads the UTF-8 XML of a Form N-PORT into a grid with a row for each holding."""
    remedy = "Download its primary_doc.xml again."
    if b"<!DOCTYPE" in text:  # its entities could expand to any size
        raise InputError("This Form N-PORT has a DOCTYPE, which the SEC's never have.", remedy)
    try:
        form = ElementTree.fromstring(text.decode(errors="replace").strip())
    except ElementTree.ParseError as error:
        raise InputError(f"This Form N-PORT is damaged or cut short: {error}.", remedy) from None
    holdings = form.findall("formData/invstOrSecs/invstOrSec", _NAMESPACE)
    if not holdings:
        raise InputError("This Form N-PORT lists no holdings.", "Give one that does.")
    rows = [[_cell(holding, header) for header in _COLUMNS] for holding in holdings]
    return Grid.from_batches([[list(_COLUMNS), *rows]])


def _cell(holding: ElementTree.Element, header: str) -> str:
    element = holding.find(_COLUMNS[header], _NAMESPACE)
    if element is None:
        other = holding.find(header.removesuffix("Cat") + "Conditional", _NAMESPACE)
        return "" if other is None else other.get(header, "")
    cell = element.get("value") or (element.text or "").strip()
    # As in a workbook, the exponent marks a point that cannot be grouping thousands.
    return f"{cell}e0" if header == "valUSD" and "." in cell else cell
