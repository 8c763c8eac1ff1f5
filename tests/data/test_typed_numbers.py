import pytest

from data.errors import InputError
from data.typed_numbers import parsed, written


@pytest.mark.parametrize(
    ("cell", "amount"),
    [("6,300", 6300), ("6 300.5", 6300.5), (".5", 0.5), ("2e9", 2e9), ("", None), (None, None)],
)
def test_what_is_typed_or_shown_is_read(cell, amount):
    assert parsed(cell) == parsed(written(amount)) == amount


@pytest.mark.parametrize(
    "cell", ["6.7bn", "4.998,5", "6,3", "1 5", "0,300", ".", "-", "nan", "1e999"]
)
def test_anything_doubtful_is_refused(cell):
    with pytest.raises(InputError, match="not a number"):
        parsed(cell)
