"""Packs read back by other libraries than those that wrote them, where there is one."""

import io

import openpyxl
import pptx
import pypdf

from report import write_pack


def pdf_of(pack):
    return pypdf.PdfReader(io.BytesIO(write_pack(pack, "pdf")))


def slides_of(pack):
    return pptx.Presentation(io.BytesIO(write_pack(pack, "pptx")))


def workbook_of(pack):
    return open_workbook(write_pack(pack, "xlsx"))


def open_workbook(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def pages_of(pack, format):
    """The text of each page, slide or sheet, with single spaces."""
    if format == "pdf":
        pages = [page.extract_text() for page in pdf_of(pack).pages]
    elif format == "pptx":
        pages = [" ".join(slide.element.xpath(".//a:t/text()")) for slide in slides_of(pack).slides]
    else:
        pages = [" ".join(str(cell.value) for cell in cells(sheet)) for sheet in workbook_of(pack)]
    return [" ".join(page.split()) for page in pages]


def past_the_agenda(pack, format):
    """Pages from the ranking on, in a pack without exposures. A workbook starts there."""
    return pages_of(pack, format)[format != "xlsx" :]


def cells(sheet):
    return [cell for row in sheet.iter_rows() for cell in row if cell.value is not None]


def records(sheet):
    headings, *rows = ([cell.value for cell in row] for row in sheet[sheet.auto_filter.ref])
    return [dict(zip(headings, row, strict=True)) for row in rows]


def x_values(chart, name):
    """python-pptx reads back only a scatter series' y values."""
    found = chart.element.xpath(f".//c:ser[c:tx//c:v='{name}']/c:xVal//c:v/text()")
    return [*map(float, found)]


def charts_on(slide):
    return [shape.chart for shape in slide.shapes if shape.has_chart]
