import pytest

from reliefnet import evaluate
from reliefnet.views.text.inventory import shopping_answer, shopping_notes
from tests.analysis.stock.test_purchases import two_items


@pytest.mark.parametrize(
    ("money", "answer", "left"),
    [
        (1, "No purchase with this money would help", None),
        (60, "Spend 60 cost units on 30 Mats.", None),
        (1400, "Spend 1,400 cost units on Nets and Mats.", None),
        (2000, "Spend 1,400 cost units on Nets and Mats.", "600 cost units is left over"),
    ],
)
def test_what_to_buy_in_a_sentence(money, answer, left):
    found = evaluate(two_items(price=[2, 3])).spend(money)
    assert shopping_answer(found).startswith(answer)
    assert [note.split(",")[0] for note in shopping_notes(found)] == ([left] if left else [])
