import pytest

from reliefnet import Settings, load_case, solve
from reliefnet.i18n.wording import percent
from reliefnet.views.text.cards import how_often_short, key_cards


@pytest.mark.parametrize(
    ("chance", "words"),
    [
        (1, "no shortage in any test"),
        (0.9996, "1 time in 2,500"),
        (0.95, "1 time in 20"),
        (0.87, "1 time in 8"),
        (0.7, "3 times in 10"),
        (0.02, "is nearly always short"),
        (0, "is always short"),
    ],
)
def test_a_risk_is_told_as_a_frequency(chance, words):
    assert how_often_short(chance).endswith(words)


def test_figures_fitted_to_a_history_say_so_and_then_give_the_fair_ones():
    plan = solve(load_case("mozambique"), Settings(approach="served", theta=1.5, speed_kmh=30))
    served, chance, delivery, _ = key_cards(plan)
    assert "design scenarios" in served.note and "design scenarios" in chance.note
    assert delivery.value == f"{plan.mean_km / 30:.1f} h" and "30 km/h" in delivery.note
    share, safe = percent(plan.cross_validated_served_share), percent(plan.cross_validated_chance)
    served, chance, *_ = key_cards(plan)
    assert f"{share} in unseen" in served.note and f"{safe} in unseen" in chance.note
