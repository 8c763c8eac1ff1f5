"""A workbook to fill in."""

import io
from datetime import date

from data.issuers.issuer import DETAILS

MARKET_CAPS = [
    ("Date", "Example A", "Example B"),
    (date(2025, 1, 2), 5210.4, 880.1),
    (date(2025, 1, 3), 5188.9, 892.7),
    (date(2025, 1, 6), 5243.0, 871.5),
    (date(2025, 1, 7), 5251.6, 866.2),
    (date(2025, 1, 8), 5197.3, 874.9),
]
_COLUMNS = [
    ("Issuer", "Example A", "Example B"),
    *((detail.title, *detail.examples) for detail in DETAILS.values() if detail.examples),
]
ISSUERS = list(zip(*_COLUMNS, strict=True))
ADVICE = {
    "Market cap": "Replace the examples: one column an issuer, one row a day, for a year or more.",
    "Issuers": "One row an issuer, named as on the first sheet. Debt is in the same currency and "
    "unit as the market cap, and maturity in years. Only Issuer and Debt are needed.",
}


def template() -> bytes:
    import xlsxwriter  # only here, so that reading a file does not load it

    content = io.BytesIO()
    options = {"in_memory": True, "default_date_format": "yyyy-mm-dd"}
    with xlsxwriter.Workbook(content, options) as workbook:
        header = workbook.add_format({"bold": True, "bottom": 1})
        for name, rows in (("Market cap", MARKET_CAPS), ("Issuers", ISSUERS)):
            sheet = workbook.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row, None if index else header)
            sheet.set_column(0, len(rows[0]) - 1, 16)
            sheet.freeze_panes(1, 1)
            # In a box, the advice is no cell for the reader to find.
            sheet.insert_textbox(1, len(rows[0]) + 1, ADVICE[name], {"width": 320, "height": 100})
    return content.getvalue()
