import pytest

from tests.data.reading.files import only, text_file

NAMES = {
    "gbk": "贵州茅台 比亚迪 碧桂园 长城汽车 腾讯控股",
    "cp949": "삼성전자 기아 대한항공 (주)효성",
    "big5": "台積電 鴻海 聯發科",
    "cp932": "任天堂 ソニー",
    "cp1251": "Газпром ВТБ",
    "cp1252": "Wärtsilä Pääoma L’Oréal",
}


@pytest.mark.parametrize(
    ("encoding", "name"), [(page, name) for page in NAMES for name in NAMES[page].split()]
)
def test_one_name_under_english_headers_shows_the_encoding(encoding, name):
    content = text_file("Issuer,Date,Close", name + ",{d},{v}").encode(encoding)
    assert only(content).name == name
