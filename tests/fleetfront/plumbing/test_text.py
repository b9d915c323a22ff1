from pathlib import Path

import pytest

from fleetfront.plumbing.text import decode
from tests.fleetfront.input_support import notes


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1252", "München;São Paulo;Ærøskøbing;A Coruña"),
        ("cp1252", "Café Été"),
        ("cp1250", "Łódź;Kraków"),
        ("cp1250", "Poznań"),
        ("cp1250", "Plzeň;Třebíč"),
        ("cp1254", "İstanbul;Eskişehir;Muğla"),
        ("cp1251", "Москва"),
        ("cp1253", "Αθήνα;Πάτρα"),
        ("cp932", "大阪;名古屋"),
        ("gbk", "北京"),
        ("cp949", "부산;대구"),
        ("cp949", "뚝섬 창고"),
        ("cp950", "台北;高雄"),
        ("cp850", "München;Köln"),
    ],
)
def test_a_few_names_give_away_the_code_page(page, names):
    text = f"id;x\n{names};1\n"
    with notes() as said:
        assert decode(text.encode(page), Path("sites.csv")) == text
    assert f"assumed {page}" in said()


def test_a_named_encoding_is_used_without_a_guess():
    with notes() as said:
        assert decode("Győr".encode("cp1250"), Path("sites.csv"), "cp1250") == "Győr"
    assert not said()
