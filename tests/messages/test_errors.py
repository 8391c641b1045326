"""Errors carry their messages as data, and become sentences only when shown."""

import pickle

import pytest

from reliefnet.case.validation.findings import Question
from reliefnet.errors import ImpossibleError, InputError, InputIssue
from reliefnet.i18n.languages import language
from reliefnet.messages import Ambiguity, BadCell

NEGATIVE = InputIssue(BadCell.NEGATIVE(), "areas", 2, "demand", "-1")
SEVERAL = InputError([NEGATIVE, InputIssue(BadCell.BLANK())])


def test_several_problems_are_listed_each_with_its_place():
    assert str(SEVERAL).splitlines() == [
        "2 problems:",
        "- areas, row 2, column demand, value “-1”: It is negative. Write 0 or more.",
        "- It is blank. Fill it in, or delete the row.",
    ]
    assert (NEGATIVE.message, NEGATIVE.cure) == ("It is negative.", "Write 0 or more.")


@pytest.mark.parametrize(
    "error", [SEVERAL, InputError(NEGATIVE), InputError("A {b} | c."), ImpossibleError("No.")]
)
def test_the_reason_reads_as_the_error_and_survives_pickling(error):
    again = pickle.loads(pickle.dumps(error))
    assert {again.reason} == {error.reason}
    assert str(again) == str(error) == str(error.reason)


def test_a_reason_is_translated_when_shown():
    reason = SEVERAL.reason
    with language("zh"):
        assert "areas，第2行，demand列，值“-1”：这是负数。请填写不小于0的数。" in str(reason)


def test_a_question_can_be_put_without_its_cure_or_its_option():
    question = Question(
        Ambiguity.DECIMAL(low=1.234, high=1234, point=1.234, comma=1234),
        "stock.csv",
        without_toml=Ambiguity.DECIMAL_NO_TOML(low=1.234, high=1234),
    )
    assert str(question.prompt) == "stock.csv: This could be 1.234 or 1234."
    assert "case.toml" in question.cure
    assert question.without_option().cure.endswith("separators in a workbook.")
