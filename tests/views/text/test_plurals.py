from dataclasses import replace

import pytest

from reliefnet import StormOptions, new_case
from reliefnet.messages import Answer, Count, Cyclones, Past, Stocktaking, StudyNote
from reliefnet.views.text.storms import origin_sentences


@pytest.mark.parametrize(
    ("message", "words"),
    [
        (Count.DISASTERS(n=1.0), "1 disaster"),
        (Count.DISASTERS(n=1.4), "1.4 disasters"),
        (Count.DISASTERS(n=0.6), "0.6 disasters"),
        (Answer.PEOPLE(n=0.99996), "1 person"),
        (Answer.PEOPLE(n=1000.6), "1,001 people"),
        (Cyclones.ANCHORED(name="Ana", people=1), "leaves 1 person in"),
        (Past.PLANNED(title="Niue", n=1, areas=Count.AREAS(n=1)), "1 candidate site and 1 area."),
        (Stocktaking.TO_BUY(n=1), "1 item is left"),
        (StudyNote.RUNNING(table=1, done=0, n=1), "of 1 instance done."),
    ],
)
def test_a_noun_agrees_with_the_number_as_it_is_shown(message, words):
    assert f"{words} " in f"{message} "


def test_a_rate_of_one_is_one_disaster_a_year():
    case = new_case("Fiji", options=StormOptions(since=2016, until=2016, variants=1))
    # As if all the year's scenarios were variants of one storm.
    model = case.info.storms.replace(variants=len(case.network.scenarios) - 1)
    case = replace(case, info=case.info.replace(storms=model))
    assert origin_sentences(case)[0].endswith("equal to 1 disaster a year.")
