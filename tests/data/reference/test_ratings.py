import pandas as pd
import pytest

from data.errors import InputError
from data.importing.master_scale import read_master_scale
from data.reference.ratings import STANDARD_SCALE


def test_the_rates_are_the_published_ones_with_the_top_two_bands_merged(shared):
    table = pd.read_csv(shared / "reference/sp_cumulative_default_rates.csv", index_col=0) / 100
    table.loc["AAA/AA"] = table.loc[["AAA", "AA"]].mean()
    assert STANDARD_SCALE.names == ["AAA/AA", "A", "BBB", "BB", "B", "CCC/C"]
    for band in STANDARD_SCALE.bands:
        assert band.default_rates == pytest.approx(list(table.loc[band.name]))


@pytest.mark.parametrize(
    ("probability", "horizon", "band"),
    [
        (0, 1, "AAA/AA"),
        (0.0027, 1, "BBB"),  # √(0.14% × 0.56%) is 0.28%
        (0.0029, 1, "BB"),
        (0.0029, 5, "AAA/AA"),
        (0.0028, 0.5, "BB"),
        (1, 1, "CCC/C"),
        (0.1, 16, ""),
        (float("nan"), 1, ""),
    ],
)
def test_the_nearest_band(probability, horizon, band):
    assert STANDARD_SCALE.equivalent(probability, horizon) == band


@pytest.mark.parametrize(
    ("rating", "band"),
    {
        "AAA": "AAA/AA",
        "aa-": "AAA/AA",
        "BBB+ *-": "BBB",
        "BB-u": "BB",
        "Baa2": "BBB",
        "Ba1": "BB",
        "B3": "B",
        "Caa1": "CCC/C",
        "CC": "CCC/C",
        "NR": "",
        "Bad": "",
        "": "",
    }.items(),
)
def test_agency_ratings_find_their_band(rating, band):
    assert STANDARD_SCALE.band_of(rating) == band


@pytest.mark.parametrize(
    ("content", "in_percent"),
    [
        ("Band,1,5\nA+,0.1,1\nB,2,10", True),
        ("Our scale\n\nGrade;1y;60 months\nA+;0,1 %;1 %\nB;2 %;10 %", False),
        ("rating\tPD 1Y\tPD 5Y\nA+\t1e-3\t.01\nB\t0.02\t0.1", False),
    ],
)
def test_a_master_scale_in_its_usual_spellings(content, in_percent):
    scale = read_master_scale("ours.csv", content.encode(), in_percent)
    assert (scale.names, scale.horizons) == (["A+", "B"], (1, 5))
    assert scale.bands[0].default_rates == pytest.approx((0.001, 0.01))
    assert scale.band_of("A1") == "A+"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Band,1\nA,2\nB,1", "best to worst"),
        ("Band,1\nA,0\nB,1", "above 0%"),
        ("Band,1\nA,x\nB,1", 'has "x"'),
        ("Band,Low,High\nA,1,2\nB,2,3", '"Low" is not a horizon'),
        ("Band,1\nA,1", "from 2 to 50"),
    ],
)
def test_an_unusable_master_scale_is_explained(content, message):
    with pytest.raises(InputError, match=message):
        read_master_scale("ours.csv", content.encode())


def scale_of(names):
    rows = (f"{name},{position}" for position, name in enumerate(names, 1))
    return read_master_scale("ours.csv", "\n".join(["Band,1", *rows]).encode())


# The agencies' long-term scales, side by side.
SP = "AAA AA+ AA AA- A+ A A- BBB+ BBB BBB- BB+ BB BB- B+ B B- CCC+ CCC CCC- CC C"
MOODYS = "Aaa Aa1 Aa2 Aa3 A1 A2 A3 Baa1 Baa2 Baa3 Ba1 Ba2 Ba3 B1 B2 B3 Caa1 Caa2 Caa3 Ca C"


@pytest.mark.parametrize("ratings", [SP, MOODYS], ids=["S&P", "Moody's"])
@pytest.mark.parametrize(
    ("bands", "notches_in_each"),
    [
        (SP, [1] * 21),
        (MOODYS, [1] * 21),
        ("AAA AA A BBB BB B CCC CC C", [1, 3, 3, 3, 3, 3, 3, 1, 1]),
        ("Aaa Aa A Baa Ba B Caa Ca-C", [1, 3, 3, 3, 3, 3, 3, 2]),
        ("Aaa/Aa A Baa Ba B Caa-C", [4, 3, 3, 3, 3, 5]),
        ("Aaa-A3 Baa1–Baa3 BB+/Ba1 BB-B- Caa1 Caa2 Caa3", [7, 3, 1, 5, 1, 1, 3]),
    ],
)
def test_either_spelling_finds_its_band_in_either_spelling(ratings, bands, notches_in_each):
    scale = scale_of(bands.split())
    counts = zip(bands.split(), notches_in_each, strict=True)
    expected = [band for band, count in counts for _ in range(count)]
    assert [scale.band_of(rating) for rating in ratings.split()] == expected


@pytest.mark.parametrize(
    ("rating", "band"),
    {
        "Baa": "Baa2",
        "(P)Baa1": "Baa1",
        "BBB–": "Baa3",
        "watch": "Watch",
        "Ba1": "",
        "A": "",
    }.items(),
)
def test_marks_own_names_and_ratings_off_the_scale(rating, band):
    assert scale_of(["A list", "Baa1", "Baa2", "Baa3", "Watch"]).band_of(rating) == band
