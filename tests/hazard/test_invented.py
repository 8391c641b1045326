import pandas as pd
import pytest

from reliefnet.hazard.invented import invented_disasters

ROW = pd.DataFrame(
    {"name": [*"ABCD"], "lat": 0, "lon": [0, 1, 3, 7], "population": [10, 20, 30, 40]}
)


def test_a_disaster_strikes_half_of_the_nearest_half_for_a_share_of_a_quarter():
    rows = invented_disasters(ROW, 0.25, 1)
    table = rows.pivot(index="scenario", columns="area", values="demand").fillna(0)
    assert table.to_numpy().tolist() == [
        [5, 10, 10, 0],
        [5, 10, 10, 0],
        [0, 10, 15, 0],
        [0, 0, 5, 20],
    ]
    assert list(rows.groupby("scenario")["probability"].first()) == pytest.approx(
        [0.1, 0.2, 0.3, 0.4]
    )
