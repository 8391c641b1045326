"""Folders, zips, ways of saving a table, and files that must be refused."""

import zipfile

import pytest

from reliefnet.case.schema import limits
from reliefnet.files.load import load_case
from tests.files.samples import BODY, HEAD, refusal, reports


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
        ("District,Latitude,Long,Mean demand\n" + BODY, "Reading.HEADER_AS, District, name"),
        (("名称,纬度,经度,需求\n" + BODY).encode("gbk"), "Encoding.CHOSEN, gb18030"),
        ("Needs, 2024\n\n" + HEAD + BODY, "LeftOut.TITLES, 1"),
        (HEAD + "#adm2+name,#geo+lat,#geo+lon,#inneed\n" + BODY, "LeftOut.TAGS, 2"),
        (HEAD + ",deg,deg,kits\n" + BODY, "LeftOut.UNITS"),
        (HEAD + BODY + 'TOTAL,,,"2,050.5"\n', "LeftOut.TOTALS, 4"),
        (HEAD + "Grand total,23,60.75,2050\n" + BODY, "LeftOut.TOTALS, 2"),
        (HEAD + BODY + "Source: survey\n", "LeftOut.FOOTNOTES, 4"),
        (HEAD + BODY.replace("1200", '"1,200"'), "Reading.GROUPING_COMMA, 1,200, 1200.0"),
        (HEAD + BODY.replace("1200", "1\u00a0200"), ""),
        (HEAD + BODY.replace("1200", "１２００"), ""),
    ],
)
def test_another_way_of_saving_gives_the_same_table(read, areas, note):
    case = read(areas=areas)
    assert case.areas.equals(read().areas)
    assert not note or reports(case, note)
    assert bool(note) == bool(case.reading_notes)


@pytest.mark.parametrize(
    ("files", "wanted"),
    [
        ({"areas.csv": None}, "Matching.NO_SHEET_FITS, areas"),
        ({"areas.csv": ""}, "BadFile.EMPTY"),
        ({"areas.csv": HEAD}, "BadTable.EMPTY"),
        ({"distances.csv": "facility,area,km\n"}, "BadTable.EMPTY_OPTIONAL"),
        ({"areas.csv": HEAD + '"North,1,2,3\n' + BODY}, "BadFile.BAD_ROW"),
        ({"areas.csv": bytes(range(256)) + b"\0" * 9}, "Encoding.NOT_TEXT"),
        ({"scenarios.csv": "North"}, "BadTable.EMPTY_OPTIONAL"),
        ({"areas.tsv": HEAD + BODY}, "Matching.SEVERAL_SHEETS"),
        (
            {"areas.csv": "name,lat,lon,demand,demand\nA,11,30,1,2\n"},
            "Matching.SEVERAL_HEADERS, demand",
        ),
        ({"distances.xlsx": b"PK\x03\x04 cut short"}, "BadFile.DAMAGED"),
        ({"case.toml": "format_version = 99\nfuture = 1"}, "About.TOO_NEW"),
        ({"case.toml": 'titel = "x"'}, "About.MISSPELT, title"),
        ({"case.toml": "title = x"}, "About.BAD_TOML"),
        ({"case.toml": "contents = [{item = 'Tent'}]"}, "Setting.MISSING"),
        ({"regions.geojson": "[]"}, "MapFile.NOT_FEATURES"),
    ],
)
def test_a_bad_file_is_refused_with_cause_and_cure(refused, files, wanted):
    problem = refused(files)[0]
    assert reports([problem], wanted)
    assert problem.cure


def test_a_zip_reads_as_its_folder(folder, tmp_path):
    source = folder(toml='title = "Mine"')
    with zipfile.ZipFile(tmp_path / "mine.zip", "w") as archive:
        archive.writestr("__MACOSX/mine/._areas.csv", b"\0\5")
        for file in source.iterdir():
            archive.write(file, f"mine/{file.name}")
    assert load_case(tmp_path / "mine.zip") == load_case(source)


@pytest.mark.parametrize(
    ("limit", "code"),
    [
        ("FILE_BYTES", "FILE"),
        ("UNPACKED_BYTES", "FILE_SET"),
        ("FILES", "ZIP"),
        ("ROWS", "ROWS"),
        ("CELLS", "CELLS"),
    ],
)
def test_what_exceeds_a_limit_is_refused(folder, tmp_path, monkeypatch, limit, code):
    with zipfile.ZipFile(tmp_path / "big.zip", "w") as archive:
        for file in folder().iterdir():
            archive.write(file, file.name)
    monkeypatch.setattr(limits, limit, 1)
    with refusal(f"TooLarge.{code}, 1"):
        load_case(tmp_path / "big.zip")
