import pickle
from datetime import date

import pytest

from reliefnet import language
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.storms import StormName
from reliefnet.i18n.wording import listing, percent, translatable_key


@pytest.mark.parametrize(
    ("share", "text"),
    [
        (1, "100%"),
        (0.9996, "99.96%"),
        (0.999999, ">99.99%"),
        (0.95, "95.0%"),
        (1e-6, "<0.01%"),
        (0, "0%"),
    ],
)
def test_only_certainty_reads_as_100_percent(share, text):
    assert percent(share) == text


def test_money_is_in_the_cases_own_unit():
    info = CaseInfo(currency="CNY", money_scale=1000, period="a year")
    assert info.money(310_000) == "310.00 million CNY a year"
    assert info.least_money(1000.2) == "1,001 thousand CNY a year"
    assert info.readable_unit(310_000) == (0.001, "million CNY a year")


def test_long_lists_are_cut():
    assert [listing("ABCDEFGHI"[:n]) for n in (1, 3, 9)] == [
        "A",
        "A, B and C",
        "A, B, C, D, E, F and 3 more",
    ]


@pytest.mark.parametrize(
    ("key", "storm"),
    [
        (
            "Haiyan, 8 November 2013, category 5, Tacloban ~2",
            StormName("Haiyan", date(2013, 11, 8), 5, "Tacloban", " ~2"),
        ),
        (
            "1 May 1990, tropical storm, Suva, Rewa (1990120S15178)",
            StormName("", date(1990, 5, 1), 0, "Suva, Rewa", " (1990120S15178)"),
        ),
    ],
)
def test_the_format_of_storm_keys_in_saved_cases(key, storm):
    assert (StormName.decode(key), storm.encode()) == (storm, key)
    assert StormName.decode("31 February 2013, category 5, Tacloban") is None


def test_a_key_is_translated_from_its_values_and_never_from_its_text():
    key = translatable_key("{name}, sheet {sheet}", name="a, sheet b.xlsx", sheet="{c}")
    assert key == "a, sheet b.xlsx, sheet {c}"
    with language("zh"):
        for same in (key, pickle.loads(pickle.dumps(key))):
            assert listing([same]).startswith("a, sheet b.xlsx") and "工作表" in listing([same])
