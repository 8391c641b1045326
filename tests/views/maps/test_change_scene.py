from dataclasses import replace

from reliefnet import solve
from reliefnet.messages import Compared
from reliefnet.views.maps.scenes.change import change_scene
from reliefnet.views.text.comparison import change_sentence
from tests.views.scored import SETTINGS


def test_a_site_that_an_edit_removed_is_still_drawn_closing(tiny):
    before = solve(tiny, SETTINGS.replace(budget=600, open_sites=["Port"]))
    after = solve(replace(tiny, facilities=tiny.facilities[1:]), SETTINGS.replace(budget=600))
    marks = change_scene(before, after).marks
    assert marks[marks["hollow"]]["label"].str.startswith("Port −").any()
    assert "close Port" in change_sentence(before, after)
    assert change_sentence(after, after) == str(Compared.SAME_STOCK())
