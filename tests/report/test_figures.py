"""The figures in each file are those of `score`."""

from dataclasses import replace

import pandas as pd
import pytest

from analysis.evidence.figures import figures_of
from analysis.pd_history import history_dates, pd_history
from analysis.scoring.assessment import assess
from analysis.scoring.scores import fits_at, score
from analysis.wording import formats
from analysis.wording.styles import STYLES
from data.books.book import Book
from data.books.sample import sample_book
from data.errors import InputError
from data.importing.merging import merge
from data.reading import read_file
from data.reference import paper_tables
from data.settings import Settings
from report import build_pack, write_pack
from report.content.cells import empirical_text
from tests.report.reading import charts_on, pages_of, records, slides_of, workbook_of, x_values


def scores(book, name, horizons, **options):
    return score(book.named([name]), book.dated_settings, horizons, **options)


@pytest.mark.parametrize("format", ["pdf", "pptx"])
def test_the_ranking_and_the_issuer_page_show_the_scores(book, pack, format):
    _, summary, *pages, _ = pages_of(pack, format)
    (page,) = [page for page in pages if page.startswith("Acme")]
    now = scores(book, "Acme", [2], band=True)
    at_maturity, stressed = (
        scores(book, "Acme", [2.5]),
        scores(book, "Acme", [2], scenario=pack.scenario),
    )

    ranked = [*now["pd"], stressed["pd"][1]]
    empirical = empirical_text(figures_of(book.issuers[0], book.dated_settings), 2)
    assert f"Acme {empirical} {' '.join(map(formats.percent, ranked))}" in summary
    for row, label in enumerate(["Merton", "NegGamma"]):
        pds = " ".join(formats.percent(each["pd"][row]) for each in (now, stressed))
        assert f"{label} {pds} {formats.basis_points(now['spread'][row])}" in page
        assert f"{formats.percent(at_maturity['pd'][row])} Converged" in page
    low, high = (formats.percent(now[key][1]) for key in ("pd_low", "pd_high"))
    assert f"90% band {low} to {high}" in page
    assert "Debt is EUR 1,500m, due in 2.5 years" in page


def test_the_issuer_pages_follow_the_ranking(book, pack):
    riskiest_first = sorted(book.names, key=lambda name: -scores(book, name, [2])["pd"][1])
    titles = [slide.shapes.title.text for slide in slides_of(pack).slides]
    assert titles == [
        book.pack_title,
        "Ranking",
        *riskiest_first,
        "Evidence",
        "Assumptions and limits",
    ]


def test_slide_charts_hold_the_curves_and_the_history_in_the_models_colours(book, pack):
    deck = slides_of(pack)
    (slide,) = [slide for slide in deck.slides if slide.shapes.title.text == "Acme"]
    curves, history = ({each.name: each for each in chart.series} for chart in charts_on(slide))
    line = curves["NegGamma"]
    horizons = x_values(charts_on(slide)[0], "NegGamma")
    issuers, settings = book.named(["Acme"]), replace(book.dated_settings, models=("neggamma",))
    through_time = pd_history(issuers, settings, 2, history_dates(issuers, settings, 3))

    assert deck.slide_width / deck.slide_height == pytest.approx(16 / 9)
    assert {2, 2.5, 12.5} <= set(horizons)
    assert line.values == pytest.approx(score(issuers, settings, horizons)["pd"].tolist())
    stressed = score(issuers, settings, horizons, scenario=pack.scenario)
    assert curves["Stressed"].values == pytest.approx(stressed["pd"].tolist())
    assert history["NegGamma"].values == pytest.approx(through_time["pd"].tolist())
    assert f"#{line.format.line.color.rgb}" == STYLES["neggamma"].colour


def test_the_workbook_holds_the_scores_at_full_precision(book, pack):
    rows = pd.DataFrame(records(workbook_of(pack)["Term structures"])).query("Issuer == 'Acme'")
    horizons = rows["Horizon (years)"].unique().tolist()
    expected = scores(book, "Acme", horizons, band=True)
    stressed = scores(book, "Acme", horizons, scenario=pack.scenario)

    assert 12.5 in horizons
    assert rows["PD"].tolist() == pytest.approx(expected["pd"].tolist(), rel=1e-12)
    assert rows["Spread (bp)"].tolist() == pytest.approx((1e4 * expected["spread"]).tolist())
    assert rows["Stressed PD"].tolist() == pytest.approx(stressed["pd"].tolist())
    band = expected.query("model == 'neggamma'")["pd_high"]
    assert rows["90% band, high"].dropna().tolist() == pytest.approx(band.tolist())


def test_the_workbook_holds_what_a_fit_needs_and_what_it_found(book, pack):
    workbook = workbook_of(pack)
    snapshot = assess(book.issuers[0], book.dated_settings).snapshot
    fit = fits_at(snapshot, book.dated_settings, 2)["neggamma"]
    parameters = {tuple(row.values())[:3]: row for row in records(workbook["Parameters"])}
    settings = {row["Setting"]: row["Value"] for row in records(workbook["Settings"])}
    inputs = {row["Issuer"]: row for row in records(workbook["Inputs"])}["Acme"]

    window = [row["Acme"] for row in records(workbook["Market caps"])]
    assert window == pytest.approx(snapshot.market_caps.tolist(), rel=1e-14)
    assert (inputs["Debt"], inputs["Maturity (years)"], inputs["Rows"]) == (1500, 2.5, 252)
    found = parameters["Acme", "NegGamma", 2]
    assert [found["λ"], found["ρ"]] == pytest.approx(fit.parameter_values)
    numbers = ["Risk-free rate", "Window", "Reporting lag", "Horizon"]
    assert [settings[title] for title in numbers] == [0.02, 252, 45, 2]
    assert settings["As-of date"].date() == book.last_date


def test_the_papers_figures_reach_all_three_files(shared):
    path = shared / "data" / "paper" / "Data issuers.xlsx"
    issuers = merge([], [read_file(path.name, path.read_bytes())]).issuers
    book = Book(tuple(issuers), Settings(models=("merton", "neggamma", "negig")))
    pack = build_pack(book, ["LHA GY Equity"])

    for format in ("pdf", "pptx"):
        assert "5.09% 7.29% 6.93%" in pages_of(pack, format)[1]
    rows = records(workbook_of(pack)["Term structures"])
    percent = {(row["Model"].lower(), row["Horizon (years)"]): 100 * row["PD"] for row in rows}
    found = [percent[column] for column in paper_tables.PD_COLUMNS]
    assert found == pytest.approx(paper_tables.RISK_NEUTRAL["LHA GY"], abs=0.015)


@pytest.mark.parametrize(
    ("names", "options", "message"),
    [
        ([], {}, "needs an issuer"),
        (["Acme", "Acne"], {}, "no issuer called Acne"),
        (["Acme"], {"lead": "negig"}, "not among those chosen"),
        (["Acme"], {"more_horizons": [31]}, "out of range"),
    ],
)
def test_a_pack_that_cannot_be_made_is_refused(book, names, options, message):
    with pytest.raises(InputError, match=message):
        build_pack(book, names, **options)


def test_an_unknown_format_is_refused(pack):
    with pytest.raises(InputError, match="pdf, pptx, xlsx"):
        write_pack(pack, "docx")


def test_progress_rises_to_the_end(book):
    reports = []
    build_pack(book, book.names, progress=reports.append)
    assert reports == pytest.approx(sorted(reports))
    assert reports[-1] == pytest.approx(1)


def test_the_first_line_of_a_slides_chart_has_the_most_points():
    """LibreOffice would otherwise leave the leading line of the losses out."""
    (losses,) = charts_on(slides_of(build_pack(sample_book(), ["Camelot Rail"])).slides[1])
    lengths = [len(each.values) for each in losses.series]
    assert lengths[0] == max(lengths)
