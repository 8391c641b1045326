from decimal import ROUND_CEILING, ROUND_FLOOR

import pytest

from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.storms import StormModel
from reliefnet.i18n.wording import estimate, exact_percent, modelled, percent, two_digits, whole
from reliefnet.messages import tr


@pytest.mark.parametrize(
    ("share", "shown"),
    [
        (0.457, "46%"),
        (0.0457, "4.6%"),
        (0.0996, "10%"),
        (0.00457, "0.46%"),
        (0.00001, "<0.01%"),
        (0.994, "99%"),
        (0.9996, ">99%"),
        (0, "0%"),
        (-1e-17, "0%"),
        (1, "100%"),
    ],
)
def test_a_modelled_share_has_two_digits_and_never_rounds_to_certainty(share, shown):
    with modelled():
        assert percent(share) == percent(share, 2) == shown


def test_other_figures_keep_their_digits():
    assert (percent(0.457), estimate(271_959)) == ("45.7%", 271_959)
    with modelled():
        assert (exact_percent(0.975), estimate(271_959)) == ("97.5%", 270_000)


def test_stock_is_whole_unless_a_unit_may_be_large():
    assert [*map(whole, (15.5, 2.4))] == [16, 2.4]
    with modelled():
        assert [*map(whole, (1234.4, 2.4, 0.2))] == [1234, 2, 0.2]


def test_a_message_follows_the_case_whose_units_it_has():
    text, values = "{share:percent} {share:exact} {need:estimate}", {"share": 0.457, "need": 1234}
    storms = CaseInfo.model_construct(storms=StormModel.model_construct())
    assert tr(text, units=storms, **values) == "46% 45.7% 1,200 packages"
    assert tr(text, units=CaseInfo(), **values) == "45.7% 45.7% 1,234 packages"


@pytest.mark.parametrize(
    ("value", "down", "nearest", "up"),
    [(1234, 1200, 1200, 1300), (0.1 + 0.2, 0.3, 0.3, 0.3), (995, 990, 1000, 1000), (0, 0, 0, 0)],
)
def test_round_numbers(value, down, nearest, up):
    rounded = two_digits(value, ROUND_FLOOR), two_digits(value), two_digits(value, ROUND_CEILING)
    assert rounded == (down, nearest, up)
