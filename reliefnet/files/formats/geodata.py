"""Read GeoJSON, GeoPackage and shapefiles as tables with lat and lon, and as outlines.

GDAL picks a driver by content, and some drivers fetch addresses named in the file. So GeoJSON is
parsed without GDAL, and the others reach it only with the right signature and under fixed names.
"""

import codecs
import json
import re
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import pandas as pd

from reliefnet.case.schema.headers import coordinate_headers
from reliefnet.case.schema.text import tidy
from reliefnet.errors import InputError, InputIssue
from reliefnet.files.formats import archives
from reliefnet.files.formats.decoding import decode_all
from reliefnet.files.formats.sheet import RawSheet
from reliefnet.i18n.wording import translatable_key
from reliefnet.messages import Common, MapFile, Message
from reliefnet.messages.values import chained

SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
_SIGNATURES = {".gpkg": b"SQLite format 3\0", ".shp": b"\0\0\x27\x0a"}
_DEGREES = "EPSG:4326"
# Outlines are kept to about 50 m, which is under a pixel at the map's closest view.
_OUTLINE_DEGREES = 0.0005
# The code pages that a dBASE header can name. Its "ANSI" is written whatever the text is in.
_DBF_PAGES = {0x13: "932", 0x4D: "936", 0x4E: "949", 0x4F: "950", 0x65: "866", 0x7A: "936"}
_DBF_PAGES |= {0x7C: "874", 0x7D: "1255", 0x7E: "1256", 0xC8: "1250", 0xC9: "1251", 0xCA: "1254"}
_DBF_PAGE_AT = 29


def geojson_sheet(name: str, text: str) -> RawSheet:
    return _sheet(name, PurePosixPath(name).stem, _frame(name, _collection(name, text)))


def read_outlines(name: str, text: str) -> dict[str, Any]:
    """A GeoJSON collection in degrees."""
    import shapely

    collection = _collection(name, text)
    collection["features"] = [feature for feature in collection["features"] if feature["geometry"]]
    if "crs" in collection:
        return json.loads(_in_degrees(name, _frame(name, collection)).to_json(drop_id=True))
    with _reading(name):
        bounds = shapely.from_geojson(json.dumps(collection)).bounds
    _refuse_other_than_degrees(name, bounds)
    return collection


def layer_sheets(
    name: str, files: Mapping[str, bytes], encoding: str | None, siblings: Iterable[bytes]
) -> list[RawSheet]:
    """The layers of the GeoPackage or shapefile `name`, whose other parts are among `files`."""
    import geopandas

    path = PurePosixPath(name.lower())
    if not files[name].startswith(_SIGNATURES[path.suffix]):
        raise archives.damaged(name)
    given = {PurePosixPath(key.lower()): data for key, data in files.items()}
    own = (path.with_suffix(suffix) for suffix in (path.suffix, *SHAPEFILE_PARTS))
    parts = {part.suffix: given[part] for part in own if part in given}
    if path.suffix == ".shp" and not {".shx", ".dbf"} <= set(parts):
        raise InputError(InputIssue(MapFile.INCOMPLETE(), name))
    # Latin-1 leaves a shapefile's bytes as they are, to be decoded like any other text.
    raw, stated = {"encoding": "ISO-8859-1"} if path.suffix == ".shp" else {}, _stated_page(parts)
    parts.pop(".cpg", None)
    with tempfile.TemporaryDirectory() as folder, _reading(name):
        for suffix, data in parts.items():
            Path(folder, f"map{suffix}").write_bytes(data)
        copy = Path(folder, f"map{path.suffix}")
        layers = geopandas.list_layers(copy).dropna()["name"]
        frames = {layer: geopandas.read_file(copy, layer=layer, **raw) for layer in layers}
    if len(frames) == 1:
        (frame,), notes = frames.values(), list[Message]()
        if raw:
            frame, notes = _decoded(name, frame, stated or encoding, siblings)
        return [_sheet(name, PurePosixPath(name).stem, frame, notes)]
    labels = (translatable_key("{name}, layer {layer}", name=name, layer=layer) for layer in frames)
    return list(map(_sheet, labels, frames, frames.values()))


def _stated_page(parts: Mapping[str, bytes]) -> str | None:
    """The code page that a shapefile names, unless that is one which programs write by default."""
    header = parts.get(".dbf", b"")[_DBF_PAGE_AT : _DBF_PAGE_AT + 1]
    page = parts.get(".cpg", b"").decode("ascii", "ignore").strip()
    page = page or _DBF_PAGES.get(ord(header or b" "), "")
    with suppress(LookupError, ValueError):
        page = codecs.lookup(re.sub(r"^(ANSI |OEM )?(?=\d{3,4}$)", "cp", page)).name
        return None if page in ("utf-8", "iso8859-1") else page
    return None


def _decoded(
    name: str, frame: Any, encoding: str | None, siblings: Iterable[bytes]
) -> tuple[Any, list[Message]]:
    fields = [field for field in frame if field != frame.geometry.name]
    cells = (cell for field in fields for cell in frame[field].unique() if isinstance(cell, str))
    raw = list(dict.fromkeys([*fields, *cells]))
    texts, notes = decode_all(name, [text.encode("latin-1") for text in raw], encoding, siblings)
    right = dict(zip(raw, texts, strict=True))
    for field in fields:
        frame[field] = frame[field].map(lambda cell: right.get(cell, cell))
    return frame.rename(columns={field: right[field] for field in fields}), notes


@contextmanager
def _reading(name: str) -> Iterator[None]:
    from shapely.errors import ShapelyError

    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    # GDAL's and PROJ's errors are RuntimeErrors; the rest come from malformed features.
    except (RuntimeError, ShapelyError, ValueError, TypeError, LookupError, AttributeError):
        raise InputError(InputIssue(MapFile.UNREADABLE(), name)) from None


def _collection(name: str, text: str) -> dict[str, Any]:
    try:
        collection = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(InputIssue(MapFile.NOT_JSON(detail=str(error)), name)) from None
    features = collection.get("features") if isinstance(collection, dict) else None
    if not isinstance(features, list) or not all(
        isinstance(feature, dict) and "geometry" in feature for feature in features
    ):
        raise InputError(InputIssue(MapFile.NOT_FEATURES(), name))
    return collection


def _frame(name: str, collection: dict[str, Any]) -> Any:
    import geopandas

    with _reading(name):
        crs = collection["crs"]["properties"]["name"] if collection.get("crs") else None
        features = [{"properties": {}, **feature} for feature in collection["features"]]
        return geopandas.GeoDataFrame.from_features(features, crs=crs)


def _in_degrees(name: str, frame: Any) -> Any:
    with _reading(name):
        frame = frame.to_crs(_DEGREES) if frame.crs else frame.set_crs(_DEGREES)
        bounds = frame.total_bounds
    _refuse_other_than_degrees(name, bounds)
    return frame


def _refuse_other_than_degrees(name: str, bounds: Any) -> None:
    if (np.abs(bounds) > [360, 180, 360, 180]).any():
        raise InputError(InputIssue(MapFile.NOT_DEGREES(), name))


def _shapes(label: str, frame: Any) -> dict[int, dict[str, Any]]:
    """`RawSheet.shapes`. The first feature is on row 2."""
    import shapely

    shapes = frame.geometry.reset_index(drop=True)
    shapes = shapes[shapes.geom_type.isin(["Polygon", "MultiPolygon"]) & ~shapes.is_empty]
    if shapes.empty:
        return {}
    simple = shapely.simplify(_in_degrees(label, shapes).to_numpy(), _OUTLINE_DEGREES)
    texts = shapely.to_geojson(shapely.transform(simple, lambda points: points.round(5)))
    return {int(row) + 2: json.loads(text) for row, text in zip(shapes.index, texts, strict=True)}


def _sheet(label: str, name: str, frame: Any, notes_so_far: Iterable[Message] = ()) -> RawSheet:
    with _reading(label):
        polygons = (frame.geom_type.dropna() != "Point").any()
        # Unlike a centroid, this point is inside a crescent, or on one of a group of islands.
        points = frame.geometry.make_valid().representative_point()
    points = _in_degrees(label, points)
    table = pd.DataFrame(frame.drop(columns=frame.geometry.name)).astype(object)
    table = table.map(lambda cell: cell if isinstance(cell, float) else tidy(cell))
    stated = coordinate_headers(table.columns)
    lon = points.x.where(points.x <= 180, points.x - 360)
    table = table.drop(columns=stated).assign(lat=points.y, lon=lon)
    notes = [*notes_so_far, *([MapFile.POLYGONS(sheet=label)] if polygons else [])]
    if stated:
        notes.append(MapFile.COLUMNS_IGNORED(sheet=label, headers=chained(Common.AND, stated)))
    return RawSheet.of_table(label, name, table, notes=tuple(notes), shapes=_shapes(label, frame))
