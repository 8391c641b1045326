import pytest

from reliefnet.case.schema.info import CaseInfo
from reliefnet.i18n.wording import listing, percent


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
