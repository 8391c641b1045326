"""Impact curves: the share of people in need, or of stock lost, at a wind (Emanuel 2011)."""

import numpy as np

from reliefnet.arrays import Floats

# Below this 1-minute wind in m/s, 50 knots, there is no harm.
CALM = 25.7
# The wind that destroys half of a building. It stands for a warehouse's stock too.
HALF_DAMAGE = 74.7

# The wind that displaces half of the people, by region (Kam et al. 2024), and each region's
# countries. Which country lies in which region is model-labelled.
_REGIONS = {
    35.7: "CN",
    40.8: "KM MG MU MW MZ RE SC SZ TZ YT ZA ZW",
    41.3: "AE BD DJ IN IR LK MM MV OM PK SO YE",
    42.2: "BN ID KH LA MY SG TH VN",
    44.3: "AS CK FJ FM GU KI MH MP NC NF NR NU PF PG PW SB TK TL TO TV VU WF WS",
    46.7: "PH",
    47.4: "AU NZ",
    51.6: "AG AI AW BB BL BM BQ BR BS BZ CO CR CU CW DM DO GD GP GT GY HN HT JM KN KY LC MF MQ MS "
    "MX NI PA PR SR SV SX TC TT VC VE VG VI",
    84.1: "CA US",
    93.1: "HK JP KR MO TW",
}
_DEFAULT_HALF_WIND = 49.5
# Here those curves give about five times the people that IDMC counted. This stretch was chosen on
# the storms of 2017 and 2018, for a low log error and a total near IDMC's: tools/storm_skill.py.
STRETCH = 2.0
# The bracket in which an anchor's half-way wind is sought, as m/s above `CALM`.
_MIN_MARGIN, _MAX_MARGIN = 1e-9, 1e6


def impact_share(wind: Floats, half: float) -> Floats:
    """The share that a peak wind harms: 0 up to `CALM`, and a half at `half`."""
    cubed = (np.maximum(wind - CALM, 0) / (half - CALM)) ** 3
    return cubed / (1 + cubed)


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
    from scipy.optimize import brentq

    def excess(log_margin: float) -> float:
        return float(impact_share(wind, CALM + np.exp(log_margin)) @ population - people)

    return CALM + float(np.exp(brentq(excess, np.log(_MIN_MARGIN), np.log(_MAX_MARGIN))))
