"""Text files in legacy code pages."""

import pytest

from tests.files.samples import named, reports


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Sèvres", "Peñón", "Nº 1", "São Tomé"]),
        ("cp1250", ["Łódź", "Kraków", "Gdańsk"]),
        ("cp1251", ["Київ", "Львів", "Одеса"]),
        ("cp1253", ["Αθήνα", "Πάτρα", "Λάρισα"]),
        ("gbk", ["北海", "仓库A"]),
        ("cp932", ["東京", "さいたま"]),
        ("cp949", ["서울", "부산", "대구", "인천"]),
    ],
)
def test_a_code_page_is_told_and_reported(read, encoding, names):
    case = read(areas=named(*names).encode(encoding))
    assert list(case.areas["name"]) == names
    assert reports(case, "Encoding.CHOSEN, areas.csv")


def test_a_doubtful_code_page_is_asked_unless_another_file_tells(read, refused):
    names = ["Şanlıurfa", "Iğdır"]
    areas = named(*names).encode("cp1254")
    (question,) = refused(areas=areas)
    assert (question.option, question.row) == ("encoding", 2)
    assert '"cp1254" for Şanlıurfa' in question.cure
    assert list(read(areas=areas, toml='encoding = "cp1254"').areas["name"]) == names
    routes = "facility,area,km\nPort,Iğdır,4\n"
    assert list(read(areas=areas, distances=routes).areas["name"]) == names


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-16-be"])
def test_utf16_that_is_cut_short_is_damaged(refused, encoding):
    assert reports(refused(areas=named("A").encode(encoding)[:-1]), "Encoding.NOT_TEXT")


def test_one_stray_byte_does_not_garble_a_utf8_file(refused):
    (problem,) = refused(
        areas=named("Mambéré", "Kadéï", "Zémio", "X").encode().replace(b"X", b"\xe9")
    )
    assert reports([problem], "Encoding.MIXED, row=5")
