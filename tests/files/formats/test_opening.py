"""Folders, zips, ways of saving a table, and files that must be refused."""

import zipfile

import pytest

from reliefnet.case.schema import limits
from reliefnet.errors import InputError
from reliefnet.files.load import load_case
from tests.files.samples import BODY, HEAD, said


@pytest.mark.parametrize(
    ("areas", "note"),
    [
        ((HEAD + BODY).encode("utf-8-sig"), ""),
        ((HEAD + BODY).replace(",", "\t").encode("utf-16"), ""),
        ((HEAD + BODY).encode("utf-16-be"), ""),
        ((HEAD + BODY).replace("\n", "\r"), ""),
        ((HEAD + BODY).replace(",", ";").replace(".", ","), ""),
        ("sep=|\n" + (HEAD + BODY).replace(",", "|"), ""),
        (" NAME , Lat ,LON,Demand,\n\n" + BODY + ",,,\n  \n", ""),
        ("District,Latitude,Long,Mean demand\n" + BODY, "“District” as name"),
        (("名称,纬度,经度,需求\n" + BODY).encode("gbk"), "GBK"),
        ("Needs, 2024\n\n" + HEAD + BODY, "1 row above the header (row 1)"),
        (HEAD + "#adm2+name,#geo+lat,#geo+lon,#inneed\n" + BODY, "HXL tags (row 2)"),
        (HEAD + ",deg,deg,kits\n" + BODY, "of units"),
        (HEAD + BODY + 'TOTAL,,,"2,050.5"\n', "of totals (row 4)"),
        (HEAD + "Grand total,23,60.75,2050\n" + BODY, "of totals (row 2)"),
        (HEAD + BODY + "Source: survey\n", "of footnotes (row 4)"),
        (HEAD + BODY.replace("1200", '"1,200"'), "“1,200” was read as 1200"),
        (HEAD + BODY.replace("1200", "1\u00a0200"), ""),
        (HEAD + BODY.replace("1200", "１２００"), ""),
    ],
)
def test_another_way_of_saving_gives_the_same_table(read, areas, note):
    case = read(areas=areas)
    assert case.areas.equals(read().areas)
    assert note in said(case)
    assert bool(note) == bool(case.reading_notes)


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"areas.csv": None}, "Add areas.csv"),
        ({"areas.csv": ""}, "The file is empty"),
        ({"areas.csv": HEAD}, "no rows"),
        ({"distances.csv": "facility,area,km\n"}, "no rows"),
        ({"areas.csv": HEAD + '"North,1,2,3\n' + BODY}, "quotation mark"),
        ({"areas.csv": bytes(range(256)) + b"\0" * 9}, "not text"),
        ({"scenarios.csv": "North"}, "no rows"),
        ({"areas.tsv": HEAD + BODY}, "could each be this table"),
        ({"areas.csv": "name,lat,lon,demand,demand\nA,11,30,1,2\n"}, "could each be demand"),
        ({"distances.xlsx": b"PK\x03\x04 cut short"}, "damaged"),
        ({"case.toml": "format_version = 2\nfuture = 1"}, "Upgrade reliefnet"),
        ({"case.toml": 'titel = "x"'}, "Did you mean “title”"),
        ({"case.toml": "title = x"}, "line 1"),
        ({"case.toml": "contents = [{item = 'Tent'}]"}, "count is missing"),
        ({"regions.geojson": "[]"}, "FeatureCollection"),
    ],
)
def test_a_bad_file_is_refused_with_cause_and_cure(refused, files, words):
    problem = refused(files)[0]
    assert words in str(problem)
    assert problem.cure


def test_a_zip_reads_as_its_folder(folder, tmp_path):
    source = folder(toml='title = "Mine"')
    with zipfile.ZipFile(tmp_path / "mine.zip", "w") as archive:
        archive.writestr("__MACOSX/mine/._areas.csv", b"\0\5")
        for file in source.iterdir():
            archive.write(file, f"mine/{file.name}")
    assert load_case(tmp_path / "mine.zip") == load_case(source)


@pytest.mark.parametrize("limit", ["FILE_BYTES", "UNPACKED_BYTES", "FILES", "ROWS", "CELLS"])
def test_what_exceeds_a_limit_is_refused(folder, tmp_path, monkeypatch, limit):
    with zipfile.ZipFile(tmp_path / "big.zip", "w") as archive:
        for file in folder().iterdir():
            archive.write(file, file.name)
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match="the limit is 1"):
        load_case(tmp_path / "big.zip")
