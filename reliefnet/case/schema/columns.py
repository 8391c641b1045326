"""The tables and columns of a case, defined once for the checks, reader, template and editor."""

from dataclasses import replace

from reliefnet.case.schema.definitions import Column, Table

STATUSES = ("candidate", "open", "closed")

_SITE = (
    "facility, site, warehouse, depot, hub, store, entrepôt, almacén, bodega, armazém, "
    "склад, 仓库, 储备库, 设施, 储备点, 库点, magasin, depósito"
)
_AREA = "area, district, municipality, commune, distrito, county, район, 地区, 灾区, 需求点"
_AREA += ", zone, localité, zona, municipio, localidad, 区县, 县, 县市, 乡镇, 区域"
_NAME = "nom, nombre, nome, название, назва, 名称"
_PLACE = "town, city, place, location, 城市"
_DEMAND = (
    "mean demand, expected demand, mean, need, needs, demande, besoin, demanda, 需求, 需求量, "
    "people affected, affected, total affected, people in need, people, 受灾人口, "
    "besoins, personnes affectées, population affectée, sinistrés, necesidad, necesidades, "
    "personas afectadas, población afectada, afectados, damnificados, 受灾人数"
)


def _names(own: str, *others: str) -> str:
    """Synonyms, with "warehouse name" after "warehouse" and so on."""
    named = (f"{word} name, {word}名称, {word}" for word in own.split(", "))
    return ", ".join([*named, *others])


_LATITUDE = "latitude, latitud, 纬度, 緯度, 北纬, 南纬"
_LAT = Column("lat", "Latitude; south is negative.", "degrees", "no map", _LATITUDE, -90, 90)
_LONGITUDE = "longitude, long, lng, longitud, 经度, 經度, 东经, 西经"
_LON = Column("lon", "Longitude; west is negative.", "degrees", "no map", _LONGITUDE, -180, 180)
_WHERE = (
    _LAT,
    _LON,
    Column(
        "region",
        "The province or state it lies in.",
        default="none",
        synonyms="province, state, adm1 name, admin1, provincia, 省, 省份, "
        "département, departamento",
    ),
    Column("local_name", "Its name in the local script.", default="none", synonyms="中文名"),
)
_STOCK = Column(
    "stock",
    "Stock held today.",
    "units",
    "0",
    "current stock, stock today, inventory, 库存, 库存量, existencias, inventario",
)

AREAS = Table(
    "areas",
    "Areas",
    "The places that may need relief.",
    ("name",),
    (
        Column("name", "The area's name.", synonyms=_names(_AREA, _NAME, "adm2 name", _PLACE)),
        Column("demand", "Mean demand; not needed with scenarios.", "units", synonyms=_DEMAND),
        *_WHERE,
        Column(
            "sd",
            "Standard deviation of demand.",
            "units",
            "from the range, or 10% of the mean",
            "standard deviation, std, std dev, stdev, sigma, 标准差",
        ),
        Column("low", "Lowest demand.", "units", "from the spread", "min, minimum, min demand"),
        Column("high", "Highest demand.", "units", "from the spread", "max, maximum, max demand"),
        Column(
            "population",
            "Inhabitants.",
            "people",
            "none",
            "pop, total population, T_TL, 人口, 总人口, población, habitants, habitantes",
        ),
    ),
    "area, districts, demand, demands, demand points, affected areas, 地区, 灾区, 需求点, "
    "zones, communes, zonas, distritos, municipios",
)
FACILITIES = Table(
    "facilities",
    "Sites",
    "The places where stock can be kept.",
    ("name",),
    (
        Column("name", "The site's name.", synonyms=_names(_SITE, _NAME, _PLACE)),
        *_WHERE,
        Column(
            "fixed_cost",
            "Cost of having the site open.",
            "money",
            "0",
            "fixed costs, opening cost, setup cost, coût fixe, costo fijo, 固定成本, "
            "coûts fixes, coste fijo, costos fijos, 固定费用, 建设成本",
        ),
        Column(
            "unit_cost",
            "Cost of keeping one unit there.",
            "money",
            "1",
            "cost per unit, holding cost, variable cost, coût unitaire, costo unitario, 单位成本, "
            "unit costs, cost per kit, cost per package, cost per item, coste unitario",
        ),
        Column(
            "capacity",
            "The most it can hold.",
            "units",
            "unlimited",
            "max stock, storage capacity, capacité, capacidad, capacidade, 容量, 库容",
        ),
        Column(
            "status",
            "candidate (may be opened), open (stays open) or closed (never used).",
            default="candidate",
            synonyms="statut, 状态",
        ),
        _STOCK,
    ),
    "facility, sites, site, warehouses, warehouse, depots, depot, 仓库, 储备库, 设施, "
    "entrepôts, almacenes, bodegas",
)
DISTANCES = Table(
    "distances",
    "Distances",
    "The routes from sites to areas. An absent pair has no route.",
    ("facility", "area"),
    (
        Column(
            "facility",
            "A site's name.",
            synonyms=_names(_SITE, "from, origin, 起点, origine, origen, source"),
        ),
        Column(
            "area",
            "An area's name.",
            synonyms=_names(_AREA, "to, destination, 终点, destino, target"),
        ),
        Column(
            "km",
            "Length of the route.",
            "km",
            synonyms="distance km, kilometres, kilometers, distance, road distance, dist, "
            "distancia, 距离, distance m, metres, meters, distance miles, miles, "
            "hours, travel hours, minutes, travel time, driving time, duration, "
            "time, durée, temps, heures, tiempo, duración, horas, minutos, millas, "
            "里程, 公里, 时间, 车程, 耗时, 用时",
        ),
        Column("link_cost", "Cost of using the route at all.", "money", "0", "route cost"),
    ),
    "distance, distance matrix, routes, 距离, distancias, rutas, trajets, travel times, 距离矩阵",
)
SCENARIOS = Table(
    "scenarios",
    "Scenarios",
    "Past or imagined disasters, which replace the areas' demand. An absent pair is 0.",
    ("scenario", "area"),
    (
        Column(
            "scenario",
            "The disaster's name.",
            synonyms="scenario name, scenario id, disaster id, disaster, event, event id, 情景, "
            "escenario, evento, événement, 灾害, 场景",
        ),
        Column("area", "An area's name.", synonyms=_names(_AREA, _PLACE)),
        Column("demand", "The area's demand in that disaster.", "units", synonyms=_DEMAND),
        Column(
            "probability",
            "How likely the disaster is; the same on all its rows.",
            "share",
            "equal",
            "prob, likelihood, weight, 概率, probabilité, probabilidad",
        ),
        Column(
            "event",
            "The real event that the disaster is a variant of; the same on all its rows.",
            default="an event of its own",
        ),
    ),
    "scenario, disasters, events, 情景, escenarios, 场景",
)
DAMAGE = Table(
    "damage",
    "Damage",
    "The share of a site's stock that a disaster destroys. An absent pair is 0.",
    ("scenario", "facility"),
    (
        SCENARIOS.columns[0],
        DISTANCES.columns[0],
        Column(
            "lost",
            "The share of its stock that is lost, from 0 to 1.",
            "share",
            synonyms="share lost, stock lost, loss, damage, perte, pérdida, 损失率, 损毁率",
            most=1,
        ),
    ),
    "stock losses, stock damage, dégâts, daños, 损毁",
)
ITEM = Column(
    "item",
    "An item's name.",
    synonyms="item name, item description, commodity, product, article, artículo, artigo, "
    "producto, produit, 物资, 物资名称, 品名, 物品",
)
QUANTITY = Column(
    "quantity",
    "How many of the item the site holds.",
    "items",
    synonyms="qty, quantity on hand, on hand, in stock, stock, balance, closing balance, total, "
    "quantité, cantidad, quantidade, existencias, 数量, 库存, 库存量",
)
ITEMS = Table(
    "items",
    "Items",
    "What one unit of stock is made of. Each item needs a count or people_per_item.",
    ("item",),
    (
        ITEM,
        Column(
            "count",
            "How many of it one unit holds.",
            "items a unit",
            "from people_per_item",
            "items per unit, items per package, items per kit, per package, per kit, "
            "quantity per kit, quantity per package, qty per kit, 每套数量",
        ),
        Column(
            "people_per_item",
            "How many people one of it serves.",
            "people",
            "from count",
            "persons per item, beneficiaries per item, personnes par article, "
            "personas por artículo, pessoas por artigo, 每件人数",
        ),
        Column(
            "volume_m3", "The volume of one.", "m³", "unknown", "volume, m3, cbm, volumen, 体积"
        ),
        Column(
            "price",
            "The price of one, in plain currency.",
            "currency",
            "unknown",
            "unit price, prix, prix unitaire, precio, precio unitario, preço, 单价, 价格",
        ),
    ),
    "item list, package contents, kit contents, persons per item, people per item, 物资清单",
)
INVENTORY = Table(
    "inventory",
    "Inventory",
    "What each site holds today, item by item. Repeated pairs are summed.",
    ("facility", "item"),
    (Column("facility", "A site's name.", synonyms=_names(_SITE, _PLACE)), ITEM, QUANTITY),
    "inventories, inventaire, inventario, 库存, 库存表",
)
TRACK = Table(
    "track",
    "Storm track",
    "A storm's path, drawn on maps only.",
    (),
    (
        Column("time", "When the storm was there.", default="none"),
        _LAT,
        _LON,
        Column("wind", "Wind speed.", "knots", "none"),
        Column("event", "The scenarios' event that it belongs to.", default="a single storm"),
    ),
)
# Not part of a case: the file that is given to be scored.
STOCK = Table(
    "stock",
    "Stock",
    "Stock at each site.",
    ("name",),
    (FACILITIES.columns[0], replace(_STOCK, default=None)),
)

MAIN_TABLES = (AREAS, FACILITIES, DISTANCES, SCENARIOS, DAMAGE, ITEMS, INVENTORY)
TABLES = {table.name: table for table in (*MAIN_TABLES, TRACK)}
ITEM_TABLES = ("items", "inventory")
REQUIRED = ("areas", "facilities")
# The table that holds the names which a column refers to.
NAMED_IN = {"facility": "facilities", "area": "areas"}
