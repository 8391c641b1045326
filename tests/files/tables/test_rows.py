"""Rows of totals among the data."""

from tests.files.samples import ROUTES, named, reports


def test_a_total_that_is_no_sum_is_asked_and_a_place_called_total_is_kept(read, refused):
    areas = "name,demand\nNorth,10\nSouth,20\nTotal,45\n"
    assert [p.option for p in refused(areas=areas, distances=ROUTES)] == ["total_rows"]
    assert len(read(areas=areas, distances=ROUTES, toml='total_rows = "keep"').areas) == 3
    assert len(read(areas=areas, distances=ROUTES, toml='total_rows = "drop"').areas) == 2
    assert len(read(areas=named("North", "South", "East", "Total depot")).areas) == 4


def test_subtotals_are_left_out(read):
    areas = "name,demand\nNorth,10\nSouth,20\nCoast total,30\nA,1\nB,2\nHills total,3\nTotal,33\n"
    case = read(areas=areas, distances=ROUTES)
    assert case.areas["demand"].sum() == 33
    assert reports(case, "Common.ROW_RANGES, 4, 7–8")
