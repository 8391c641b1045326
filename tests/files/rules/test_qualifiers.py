"""Nothing that qualifies a number is dropped unread."""

import pytest

PEOPLE = 'demand_in = "people"\npeople_per_unit = 5'
SITES = {"facilities": "name\nPort\n", "areas": "name,demand\nNorth,1\nSouth,2\n"}


def areas(header="demand", above="", below="", after=""):
    return (
        f'{above}\nname,lat,lon,"{header}"\n{below}\nNorth,12.5,30.25,2\nSouth,10.5,30.5,3\n{after}'
    )


def routes(header, above=""):
    return f'{above}\nfrom,to,"{header}"\nPort,North,2\nPort,South,3\n'


@pytest.mark.parametrize(
    ("text", "factor"),
    [
        *((areas(h), 1e3) for h in ("Demand ('000)", "demand_thousands", "Need (x1,000)")),
        *((areas(h), 1e3) for h in ("Besoins (en milliers)", "Demanda (miles)", "需求（千件）")),
        (areas("Demand [10³ kits]"), 1e3),
        (areas("Demanda en miles de unidades"), 1e3),
        (areas("需求量/万"), 1e4),
        (areas("Need (lakh)"), 1e5),
        (areas("Demanda (millones)"), 1e6),
        (areas("Demand (2024, estimated)"), 1),
        (areas("Estimated demand"), 1),
        (areas(above="Flood needs in thousands"), 1e3),
        (areas(above="Besoins par district (milliers)"), 1e3),
        (areas(above="万宁市需求表,,,单位：万件"), 1e4),
        (areas(above="Unidad: miles"), 1e3),
        (areas(above="万宁市需求表"), 1),
        (areas(above="A flood that hit 2 million homes (March 2024)"), 1),
        (areas("Demand (thousands)", above="Figures in thousands"), 1e3),
        (areas(below=",,,'000"), 1e3),
        (areas(after="Note: figures in millions"), 1e6),
        ("name,lat,lon,demand,unit\nNorth,12,30,2,thousand kits\n", 1e3),
    ],
)
def test_a_multiplier_of_demand_is_applied(read, text, factor):
    assert read(areas=text).areas["demand"][0] == 2 * factor


@pytest.mark.parametrize(
    "text",
    [
        areas("受灾人数（千人）"),
        areas("Personnes affectées (milliers)"),
        areas("Damnificados (miles de personas)"),
        areas("需求", above="单位：千人"),
    ],
)
def test_thousands_of_people_become_units(read, asked, text):
    assert asked(areas=text) == ["demand_in"]
    assert read(areas=text, toml=PEOPLE).areas["demand"][0] == 400


@pytest.mark.parametrize(
    ("header", "above"),
    [
        *((f"demand ({word})", "") for word in ("Tsd.", "тыс.", "elfu", "พัน", "M", "%", "x500")),
        ("demand per day", ""),
        ("demand (per 1000 people)", ""),
        ("demand_bin", ""),
        ("demand", "Bedarf (tuhatta)"),
        ("demand", "Angaben in Tausend"),
        ("demand", "Unit: gross"),
        ("demand", "Jednostka: tysiące"),
        ("demand (packs of 5)", ""),
    ],
)
def test_an_unknown_qualifier_is_asked_and_the_answer_applied(read, refused, header, above):
    assert f"columns.{header}" in [
        problem.option for problem in refused(areas=areas(header, above))
    ]
    answer = f'demand_in = "units"\n[columns]\n"{header}" = 1000'
    assert read(areas=areas(header, above), toml=answer).areas["demand"][0] == 2000


@pytest.mark.parametrize(
    ("text", "km"),
    [
        (routes("Distance (nautical miles)"), 3.704),
        (routes("distance (milles marins)"), 3.704),
        (routes("距离（海里）"), 3.704),
        (routes("distance_ft"), 0.0006096),
        (routes("距离(千米)"), 2),
        (routes("Distancia (cientos de km)"), 200),
        (routes("Durée du trajet (h)"), 120),
        (routes("tiempo de viaje (min)"), 2),
        (routes("行驶时间（小时）"), 120),
        (routes("travel time (days)"), 2880),
        (routes("distance", "Road distances in miles"), 3.218688),
        (routes("km", "Places within 24 hours of a depot"), 2),
        ("miles,North,South\nPort,2,3\n", 3.218688),
        ("from \\ to (min),North,South\nPort,2,3\n", 2),
        ("km,North,South\nPort,2,3\n", 2),
        ("site,North (h),South (h)\nPort,2,3\n", 120),
        ("Temps de trajet en heures à 60 km/h\n,North,South\nPort,2,3\n", 120),
        ("from,to,distance,unit\nPort,North,2,mi\nPort,South,3,mi\n", 3.218688),
    ],
)
def test_a_unit_of_distance_is_applied(read, text, km):
    case = read(**SITES, distances=text, toml="speed_kmh = 60")
    assert case.distances["km"][0] == pytest.approx(km)


@pytest.mark.parametrize(
    "header",
    ["distance (leguas)", "距离（里）", "distance Meilen", "km (round trip)", "time", "km (hours)"],
)
def test_an_unknown_unit_of_distance_is_asked(read, asked, header):
    assert asked(**SITES, distances=routes(header)) == [f"columns.{header}"]
    answer = f'[columns]\n"{header}" = "miles"'
    assert read(**SITES, distances=routes(header), toml=answer).distances["km"][0] == 3.218688


def test_a_foreign_title_is_asked_unless_coordinates_confirm_km(read, asked):
    text = "Czas w godzinach\n,North,South\nPort,160,150\n"
    assert asked(**SITES, distances=text) == ["columns.distances.csv"]
    assert list(read(distances=text).distances["km"]) == [160, 150]


def test_a_speed_in_the_title_serves_when_none_is_given(read):
    case = read(**SITES, distances="Driving hours at 25 mph\n,North,South\nPort,2,3\n")
    assert (case.distances["km"][0], case.info.speed_kmh) == pytest.approx((80.4672, 40.2336))


@pytest.mark.parametrize(
    ("header", "toml", "cost"),
    [
        ("Fixed cost (kUSD)", "", 2000),
        ("固定成本（万元）", 'currency = "CNY"\nmoney_scale = 1000', 20),
        ("Coût fixe (M€)", 'currency = "EUR"', 2e6),
        ("Costo fijo anual (miles de pesos)", "", 2000),
        ("fixed cost (thousand USD)", 'currency = "USD"\nmoney_scale = 1000', 2),
        ("fixed_cost_usd", "", 2),
    ],
)
def test_costs_come_to_the_scale_of_the_case(read, header, toml, cost):
    case = read(facilities=f"name,lat,lon,{header}\nPort,11,30,2\n", toml=toml)
    assert case.facilities["fixed_cost"][0] == cost


@pytest.mark.parametrize(
    ("headers", "above", "questions"),
    [
        ("Capacity (m3),stock", "", ["Capacity (m3)"]),
        ("库容（吨）,stock", "", ["库容（吨）"]),
        ("fixed cost (USD),unit cost (EUR)", "", ["unit cost (EUR)"]),
        ("fixed cost (per year),unit cost (per month)", "", ["unit cost (per month)"]),
        ("fixed cost,capacity", "All figures in thousands", ["fixed cost", "capacity"]),
    ],
)
def test_measures_that_disagree_are_asked(asked, headers, above, questions):
    sites = f"{above}\nname,lat,lon,{headers}\nPort,11,30,5,2\n"
    assert asked(facilities=sites) == [f"columns.{header}" for header in questions]


def test_a_title_qualifies_only_the_columns_that_it_means(read):
    sites = "Depots (costs in thousand USD)\nname,lat,lon,fixed cost,capacity\nPort,11,30,5,2\n"
    assert read(facilities=sites).facilities.loc[0, ["fixed_cost", "capacity"]].tolist() == [
        5000,
        2,
    ]


def test_one_measure_throughout_becomes_the_unit(read):
    sites = "name,lat,lon,Capacité (tonnes)\nPort,11,30,5\n"
    case = read(areas=areas("Demand (t)"), facilities=sites)
    assert (case.info.unit, case.facilities["capacity"][0]) == ("tonnes", 5)


def test_a_spread_follows_the_multiplier_of_its_demand(read):
    text = "name,lat,lon,demand (thousands),sd,high\nNorth,12,30,2,0.5,3500\n"
    assert read(areas=text).areas.loc[0, ["demand", "sd", "high"]].tolist() == [2000, 500, 3500]


@pytest.mark.parametrize(
    "text",
    [
        "Needs in thousands\narea,2019,2020\nNorth,2,3\n",
        "area,2019 (千件),2020 (千件)\nNorth,2,3\n",
        "area,2019 (thousands),2020\nNorth,2,3000\n",
        "scenario,area,Demanda (miles)\n2019,North,2\n2020,North,3\n",
    ],
)
def test_scenarios_take_multipliers_too(read, text):
    assert list(read(scenarios=text).scenarios["demand"]) == [2000, 3000]


def test_damage_in_per_cent_is_a_share(read, asked):
    tables = {"scenarios": "scenario,area,demand\nFlood,North,5\n"}
    damage = "scenario,site,Lost (%)\nFlood,Port,{}\n".format
    for cell in ("25", "25%"):
        assert read(**tables, damage=damage(cell)).damage["lost"][0] == 0.25
    assert asked(**tables, damage=damage("0.5")) == ["columns.Lost (%)"]
