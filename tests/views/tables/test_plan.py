import pytest

from reliefnet import solve
from reliefnet.views.tables.plan import shopping_list


def test_the_shopping_list_adds_up_to_the_papers_package(rammasun):
    """Appendix B.3: 2.46 m³, and 3,106 CNY a year over five years."""
    plan = solve(rammasun)
    totals = shopping_list(plan)[["volume_m3", "purchase_price"]].sum() / plan.stock.sum()
    assert list(totals) == pytest.approx([2.46, 5 * 3106], rel=1e-4)
