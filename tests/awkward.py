"""A small case whose names would run as code, or vanish, in a careless export."""

import pandas as pd

from reliefnet.case.case import Case
from reliefnet.case.schema.info import CaseInfo

NAMES = ["</script><b>x", "=1+1", "@@=x", "海口", "$5 to $6_^"]


def awkward_case():
    """Five towns too far apart to help each other, so that every plan opens a site in each."""
    towns = {
        "name": NAMES,
        "region": ["<i>North</i>"] * 3 + ["海南"] * 2,
        "lat": [28.0, 27.0, 29.0, 20.0, 21.0],
        "lon": [100.0, 106.0, 112.0, 110.3, 103.0],
    }
    info = CaseInfo(
        title="Coast </title> $x$",
        unit="kits",
        currency="USD",
        credits=["By <u>us</u>"],
        contents=[{"item": "=SUM(A1)", "count": 2, "price": 3}],
    )
    areas = pd.DataFrame({**towns, "demand": [100.0, 200.0, 50.0, 80.0, 120.0]})
    return Case(areas, pd.DataFrame({**towns, "fixed_cost": 10.0}), info=info)
