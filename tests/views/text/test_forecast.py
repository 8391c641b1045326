from reliefnet import forecast
from reliefnet.views.text.forecast import answer, notes
from tests.analysis.forecast.test_outlook import coast, storm


def test_a_small_move_is_told_in_hours_rather_than_as_two_equal_shares():
    found = forecast(coast(0), storm(), move_limit=150)
    hours = sum(load.gain for load in found.loads) / found.moves["quantity"].sum()
    assert answer(found).endswith(f"{hours:.2g} h sooner.") and len(answer(found).split()) <= 25


def test_a_storm_that_is_still_coming_is_not_called_harmless():
    assert answer(forecast(coast(0), storm(hours=96)[:3])).startswith("It is too soon to say")
    assert "threatens no disaster" in answer(forecast(coast(0), storm(lat=-15)))


def test_an_old_forecast_is_dated_by_its_own_first_time():
    track = storm().assign(time=storm()["time"].map(lambda time: time.replace(year=2020)))
    urgent, _ = notes(forecast(coast(0), track, now="2020-08-30 00:00"))
    assert "dates from 1 Sep 2020" in str(urgent[0])
