"""Invented disaster records, in the forms in which they are exported."""

import io
import json

import pandas as pd
import xlsxwriter

from reliefnet import Case
from reliefnet.case.schema.info import CaseInfo
from reliefnet.files.formats.archives import zipped

EMDAT = """DisNo.;Disaster Group;Disaster Type;Disaster Subtype;Event Name;ISO;Subregion;Region;\
Location;Latitude;Longitude;Start Year;Start Month;Start Day;No. Homeless;\
Total Affected;Admin Units"""


def emdat_row(number, hazard, location, people, **more):
    """A row of Madagascar, in January of the year that starts its number."""
    units = [
        {f"adm{level}_code": 1, f"adm{level}_name": name} for level, name in more.pop("units", ())
    ]
    row = {"DisNo.": number, "Disaster Group": "Natural", "Disaster Type": hazard, "ISO": "MDG"}
    row |= {"Region": "Africa", "Location": location, "Total Affected": people}
    row |= {"Start Year": int(number[:4]), "Start Month": 1}
    return row | {"Admin Units": json.dumps(units) if units else None} | more


def emdat(rows):
    buffer, headers = io.BytesIO(), EMDAT.split(";")
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet = book.add_worksheet("EM-DAT Data")
        for n, cells in enumerate([headers, *([row.get(h) for h in headers] for row in rows)]):
            sheet.write_row(n, 0, cells)
        info = book.add_worksheet("EM-DAT Info")
        info.write_row(0, 0, ["Source:", "invented"])
        info.write_row(1, 0, ["# of records:", len(rows)])
    return buffer.getvalue()


def desinventar(cards, regions=(), prolog=""):
    def table(name, rows):
        fields = ("".join(f"<{key}>{value}</{key}>" for key, value in row.items()) for row in rows)
        return f"<{name}>{''.join(f'<TR>{row}</TR>' for row in fields)}</{name}>"

    tables = table("regiones", regions) + table("fichas", cards) + table("extension", [{"n": 1}])
    text = f'<?xml version="1.0" encoding="UTF-8" ?>{prolog}<DESINVENTAR>{tables}</DESINVENTAR>'
    return zipped({"DI_export.xml": text.encode(), "level1.shp": b"not read"})


def province():
    """Four areas in two regions, without coordinates. A unit serves one person."""
    areas = {
        "name": ["Alba", "Brisa", "São Tomé", "Duna"],
        "region": ["Litoral", "Litoral", "Serra", "Serra"],
        "pcode": ["XX01", "XX02", "XX03", "XX04"],
        "population": [1000, 3000, 2000, 4000],
        "demand": 0,
    }
    routes = pd.DataFrame({"facility": "Port", "area": areas["name"], "km": [10, 50, 200, 300]})
    sites = pd.DataFrame({"name": ["Port"]})
    return Case(pd.DataFrame(areas), sites, routes, info=CaseInfo(people_per_unit=1))
