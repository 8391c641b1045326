"""Impact curves: the share of people in need, or of stock lost, at a wind (Emanuel 2011)."""

import numpy as np

from reliefnet.arrays import Floats

# Below this 1-minute wind in m/s, 50 knots, there is no harm.
CALM = 25.7
# The wind that destroys half of a building. It stands for a warehouse's stock too.
HALF_DAMAGE = 74.7

# The wind that displaces half of the people, by region, and each region's countries: both from Kam
# et al. (2024). Any other, such as Réunion, Mayotte or Seychelles, is in their rest of the world.
_REGIONS = {
    35.7: "CN",
    40.8: "CD KM MG ML MU MW MZ SZ TZ ZA ZW",
    41.3: "AE AF AM AZ BD BH BT DJ ER ET GE IL IN IQ IR JO KG KW KZ LB LK MM MN MV NP OM PK QA SA "
    "SO SY TJ TM UG UZ YE",
    42.2: "ID KH LA MY TH VN",
    44.3: "AS CK FJ FM GU KI MH MP NC NF NR NU PF PG PN PW SB TK TL TO TV VU WF WS",
    46.7: "PH",
    47.4: "AU NZ",
    51.6: "AG AI AR AW BB BM BO BS BZ CL CO CR CU CV DM DO EC FK GD GF GP GT GY HN HT JM KN KY LC "
    "MQ MS MX NI PA PE PR PY SH SR SV SX TC TT UY VC VE VG VI",
    84.1: "CA US",
    93.1: "HK JP KR MO TW",
}
_DEFAULT_HALF_WIND = 49.5
# Here those curves give too many people. This stretch was chosen on IDMC's counts for 2017-18.
# One for each country was not measurably better on later years: tools/storm_skill.py.
STRETCH = 2.0
# Except here, where even the published curve gave too few for every hurricane of those years.
_UNSTRETCHED = "US"
# China's counts are mostly of evacuations, so its scale is the paper's instead: Rammasun's id, the
# people that it left in need in these provinces, and the half-way wind on the paper's own areas.
RAMMASUN, RAMMASUN_PROVINCES = ("2014190N08154", 861_800), {"Guangdong", "Guangxi", "Hainan"}
_CHINA_HALF_WIND = 85.694
# The bracket in which an anchor's half-way wind is sought, as m/s above `CALM`.
_MIN_MARGIN, _MAX_MARGIN, _PRECISION = 1e-9, 1e6, 1e-12


def impact_share(wind: Floats, half: float) -> Floats:
    """The share that a peak wind harms: 0 up to `CALM`, and a half at `half`."""
    cubed = (np.maximum(wind - CALM, 0) / (half - CALM)) ** 3
    return cubed / (1 + cubed)


def default_half(country: str) -> float:
    """The half-way wind where the planner sets none."""
    if country == "CN":
        return _CHINA_HALF_WIND
    return regional_half(country, 1.0 if country == _UNSTRETCHED else STRETCH)


def regional_half(country: str, stretch: float = STRETCH) -> float:
    """The half-way wind for displacement in a country, given by its two-letter code."""
    published = next(
        (half for half, codes in _REGIONS.items() if country in codes.split()), _DEFAULT_HALF_WIND
    )
    return CALM + stretch * (published - CALM)


def anchored_half(wind: Floats, population: Floats, people: float) -> float:
    """The half-way wind at which one storm leaves `people` in need.

    They must be fewer than those who live where its wind exceeds `CALM`.
    """
    # Bisection, since importing SciPy's solvers takes longer than all of a small country's storms.
    low, high = _MIN_MARGIN, _MAX_MARGIN
    while high > low * (1 + _PRECISION):
        middle = (low * high) ** 0.5
        too_many = impact_share(wind, CALM + middle) @ population > people
        low, high = (middle, high) if too_many else (low, middle)
    return CALM + high
