"""Synonyms in several languages for our table and column names, to recognise users' headers."""

_SITE = (
    "facility, site, warehouse, depot, hub, store, entrepôt, almacén, bodega, armazém, "
    "склад, 仓库, 储备库, 设施, 储备点, 库点, magasin, depósito"
)
_AREA = "area, district, municipality, commune, distrito, county, район, 地区, 灾区, 需求点"
_AREA += ", zone, localité, zona, municipio, localidad, 区县, 县, 县市, 乡镇, 区域"
_NAME = "nom, nombre, nome, название, назва, 名称"
_PLACE = "town, city, place, location, 城市"


def _names(own: str, *others: str) -> str:
    """Synonyms, with "warehouse name" after "warehouse" and so on."""
    named = (f"{word} name, {word}名称, {word}" for word in own.split(", "))
    return ", ".join([*named, *others])


# Columns of place names, whose headers depend on the table that they are in.
AREA_NAME = _names(_AREA, _NAME, "adm2 name", _PLACE)
SITE_NAME = _names(_SITE, _NAME, _PLACE)
ORIGIN = _names(_SITE, "from, origin, 起点, origine, origen, source")
DESTINATION = _names(_AREA, "to, destination, 终点, destino, target")

OF_COLUMNS = {
    "area": _names(_AREA, _PLACE),
    "facility": _names(_SITE, _PLACE),
    "demand": "mean demand, expected demand, mean, need, needs, demande, besoin, demanda, 需求, "
    "需求量, people affected, affected, total affected, people in need, people, 受灾人口, besoins, "
    "personnes affectées, population affectée, sinistrés, necesidad, necesidades, "
    "personas afectadas, población afectada, afectados, damnificados, 受灾人数",
    "lat": "latitude, latitud, 纬度, 緯度, 北纬, 南纬",
    "lon": "longitude, long, lng, longitud, 经度, 經度, 东经, 西经",
    "region": "province, state, adm1 name, admin1, provincia, 省, 省份, département, departamento",
    "local_name": "中文名",
    "sd": "standard deviation, std, std dev, stdev, sigma, 标准差",
    "low": "min, minimum, min demand",
    "high": "max, maximum, max demand",
    "population": "pop, total population, T_TL, 人口, 总人口, población, habitants, habitantes",
    "fixed_cost": "fixed costs, opening cost, setup cost, coût fixe, costo fijo, 固定成本, "
    "coûts fixes, coste fijo, costos fijos, 固定费用, 建设成本",
    "unit_cost": "cost per unit, holding cost, variable cost, coût unitaire, costo unitario, "
    "单位成本, unit costs, cost per kit, cost per package, cost per item, coste unitario",
    "capacity": "max stock, storage capacity, capacité, capacidad, capacidade, 容量, 库容",
    "status": "statut, 状态",
    "stock": "current stock, stock today, inventory, 库存, 库存量, existencias, inventario",
    "km": "distance km, kilometres, kilometers, distance, road distance, dist, distancia, 距离, "
    "distance m, metres, meters, distance miles, miles, millas, 里程, 公里",
    "hours": "travel hours, minutes, travel time, driving time, duration, time, durée, temps, "
    "heures, tiempo, duración, horas, minutos, 时间, 车程, 耗时, 用时",
    "mode": "transport, transport mode, mode of transport, travel mode, means, vehicle, modo, "
    "mode de transport, transporte, modo de transporte, medio de transporte, 运输方式, 交通方式",
    "frequency": "annual frequency, annual rate, times a year, fréquence, frecuencia, 频率, 年频率",
    "variant": "variante, 变体",
    "priority": "importance, priorité, prioridad, prioridade, 优先级, 权重",
    "link_cost": "route cost",
    "scenario": "scenario name, scenario id, disaster id, DisNo, disaster no, disaster number, "
    "disaster, event, event id, event no, event number, 情景, "
    "escenario, evento, événement, 灾害, 场景",
    "hazard": "hazard type, disaster type, event type, 灾种, 灾害类型",
    "probability": "prob, likelihood, weight, 概率, probabilité, probabilidad",
    "lost": "share lost, stock lost, loss, damage, perte, pérdida, 损失率, 损毁率",
    "item": "item name, item description, commodity, product, article, artículo, artigo, producto, "
    "produit, 物资, 物资名称, 品名, 物品",
    "count": "items per unit, items per package, items per kit, per package, per kit, "
    "quantity per kit, quantity per package, qty per kit, 每套数量",
    "people_per_item": "persons per item, beneficiaries per item, personnes par article, "
    "personas por artículo, pessoas por artigo, 每件人数",
    "volume_m3": "volume, m3, cbm, volumen, 体积",
    "price": "unit price, prix, prix unitaire, precio, precio unitario, preço, 单价, 价格",
    "quantity": "qty, quantity on hand, on hand, in stock, stock, balance, closing balance, total, "
    "quantité, cantidad, quantidade, existencias, 数量, 库存, 库存量",
}
OF_TABLES = {
    "areas": "area, districts, demand, demands, demand points, affected areas, 地区, 灾区, 需求点, "
    "zones, communes, zonas, distritos, municipios",
    "facilities": "facility, sites, site, warehouses, warehouse, depots, depot, 仓库, 储备库, "
    "设施, entrepôts, almacenes, bodegas",
    "distances": "distance, distance matrix, routes, 距离, distancias, rutas, trajets, "
    "travel times, 距离矩阵, osrm, ors, openrouteservice",
    "scenarios": "scenario, disasters, events, 情景, escenarios, 场景",
    "damage": "stock losses, stock damage, dégâts, daños, 损毁",
    "items": "item list, package contents, kit contents, persons per item, people per item, "
    "物资清单",
    "inventory": "inventories, inventaire, inventario, 库存, 库存表",
}
