import errno
import gc
import subprocess
import weakref

import numpy as np
import pyarrow as pa
import pytest

from cli import main
from data.errors import InputError
from data.importing import merging
from data.memory import needs_memory, rarely_collecting_garbage
from data.reading import reader
from data.reading.formats import parquet
from tests.data.reading.files import issuers, read, text_file, workbook

CSV = text_file("Date,Market cap", "{d},{v}")


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


SHORTAGES = {
    "numpy": lambda *_: np.empty(2**60, np.uint8),
    "pyarrow": lambda *_: pa.allocate_buffer(2**60),
    "system": raising(OSError(errno.ENOMEM, "Cannot allocate memory")),
    "thread": raising(RuntimeError("can't start new thread")),
    "library": raising(ImportError("_x.so: failed to map segment from shared object")),
}


@pytest.fixture(params=SHORTAGES)
def shortage(request):
    return SHORTAGES[request.param]


@pytest.mark.parametrize(
    ("module", "step", "content"), [(reader, "read_table", CSV), (parquet, "as_grid", "PAR1")]
)
def test_reading_names_the_file_and_not_damage(monkeypatch, shortage, module, step, content):
    monkeypatch.setattr(module, step, shortage)
    with pytest.raises(InputError, match=r"^acme\.csv: There is not enough memory to read it\."):
        read(content)


def test_a_workbook_whose_reader_the_system_ends_is_not_called_damaged(monkeypatch):
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: subprocess.CompletedProcess([], -9))
    with pytest.raises(InputError, match="not enough memory"):
        read(workbook({"Sheet": [["Date"]]}))


def test_merging(monkeypatch, shortage):
    monkeypatch.setattr(merging, "place_histories", shortage)
    with pytest.raises(InputError, match="not enough memory to join"):
        issuers(read(CSV))


@pytest.mark.parametrize("command", ["score", "report --out pack.pdf"])
def test_a_command_ends_with_one_line(monkeypatch, capsys, tmp_path, shortage, command):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.jumpcredit").touch()
    monkeypatch.setattr("pathlib.Path.read_bytes", shortage)
    status = main([*command.split(), "a.jumpcredit"])
    out, err = capsys.readouterr()
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert "not enough memory" in err


def test_the_error_does_not_hold_on_to_the_data():
    held = []

    @needs_memory("try")
    def work():
        table = np.zeros(10)
        held.append(weakref.ref(table))
        raise MemoryError

    with pytest.raises(InputError) as caught:
        work()
    assert caught.value
    assert held[0]() is None


@pytest.mark.parametrize("error", [RuntimeError("a bug"), InputError("No issuer is SIGKILL.")])
def test_other_errors_pass(error):
    with pytest.raises(type(error)) as caught:
        needs_memory("try")(raising(error))()
    assert caught.value is error


def test_garbage_is_collected_as_usual_once_the_last_of_two_overlapping_works_has_ended():
    usual = gc.get_threshold()
    first, second = rarely_collecting_garbage(), rarely_collecting_garbage()
    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    during = gc.get_threshold()
    second.__exit__(None, None, None)
    assert during[0] > usual[0]
    assert gc.get_threshold() == usual
