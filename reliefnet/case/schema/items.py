"""The table of items, and the columns that an inventory adds to a site's name."""

from reliefnet.case.schema.definitions import Column, Table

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
