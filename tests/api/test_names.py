"""What `import jumpcredit` offers, and what it leaves alone."""

import inspect
import pickle
import pydoc
import re

import pytest

import jumpcredit as jc
from cli.options import parse
from tests.test_one_name import run

LEAVES_ALONE = """
import gc, os, sys, warnings
import jumpcredit as jc
assert "numpy" not in sys.modules
import jumpcredit.engine
assert not {"pandas", "plotly", "api"} & sys.modules.keys()

# Some of these add a filter or a variable of their own as they load.
import joblib, numpy as np, pandas as pd, plotly.io, scipy.stats
gc.set_threshold(1234, 5, 6)
warnings.simplefilter("ignore", UserWarning)

def settings():
    options = [pd.get_option(name) for name in ("display.max_rows", "display.precision")]
    filters = [each for each in warnings.filters if "plotly" not in str(each)]
    of_gc = gc.get_threshold(), gc.isenabled(), gc.get_freeze_count()
    return plotly.io.templates.default, options, filters, of_gc, np.geterr(), dict(os.environ)

before = settings()
book = jc.load(jc.sample(), only="Camelot Rail", models="merton")
book.pds(), book.watchlist(), book.losses(), book.ranking_chart()
book.term_structure_chart("Camelot Rail"), book.report("pack.pdf")
assert settings() == before, settings()[2]
assert "streamlit" not in sys.modules
"""


@pytest.mark.long
def test_it_is_cheap_to_import_loads_no_streamlit_and_changes_no_setting(tmp_path):
    assert run(tmp_path, "-c", LEAVES_ALONE + "print('done')") == "done\n"


def test_the_promised_names():
    names = [name for name in dir(jc) if not name.startswith("_")]
    assert names == ["Book", "JumpcreditError", "JumpcreditWarning", "load", "sample"]
    members = [name for name in dir(jc.sample()) if not name.startswith("_")]
    assert members == [
        *("contributions", "convergence_chart", "issuers", "losses", "pds", "ranking_chart"),
        *("report", "save", "stability_chart", "term_structure_chart", "watchlist"),
    ]
    assert "book.pds(horizons=[1, 5])" in pydoc.render_doc(jc.sample())


def test_help_explains_every_argument_of_load():
    explained = set(re.findall(r"\w+", " ".join(re.findall(r"\n +([\w, ]+):", jc.load.__doc__))))
    assert set(inspect.signature(jc.load).parameters) <= explained


def test_every_flag_for_reading_and_settings_is_an_argument():
    renamed = {"files": "histories", "reporting_lag_days": "reporting_lag", "match": "matches"}
    renamed |= {"column": "columns", "label": "labels", "exchange_rate": "exchange_rates"}
    flags = {renamed.get(name, name) for name in vars(parse(["inspect"]))}
    of_the_program = {"command", "jobs", *vars(parse([])).keys() - {*renamed, "exposures"}}
    of_a_table = {"horizons", "scenario", "debt_use", *(f for f in flags if f.endswith("_shock"))}
    assert flags - of_the_program - of_a_table <= set(inspect.signature(jc.load).parameters)


def test_a_book_and_an_error_can_go_to_another_process():
    book, error = pickle.loads(pickle.dumps((jc.sample(), jc.JumpcreditError("Why."))))
    assert book.issuers == jc.sample().issuers
    assert isinstance(error, jc.JumpcreditError)
