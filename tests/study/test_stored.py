import pytest

from reliefnet.paths import HOME
from reliefnet.study.experiments import EXPERIMENTS, READINGS, Trial
from reliefnet.study.results import PUBLISHED, stored
from reliefnet.views.tables.study import figure_text
from tools.study_manual import with_current_tables


@pytest.mark.parametrize("table", EXPERIMENTS)
def test_each_stored_run_is_a_full_one_with_the_papers_figures_beside_it(table):
    results = stored(table)
    assert (results.study.instances, results.study.samples) == (100, 10_000)
    for reading in READINGS:
        rows = results.under(reading)
        assert list(rows[list(Trial._fields)].itertuples(index=False)) == results.study.trials
        assert (rows["instances"] + rows["infeasible"] + rows["unsolved"] == 100).all()
        assert (rows["published_chance"].isna() == (rows["approach"] == "pooled")).all()


@pytest.mark.parametrize(
    ("approach", "published"), [("uniform", 0.76), ("normal", 0.78), ("hoeffding", 0.71)]
)
def test_the_area_level_at_theta_1_04_is_the_papers(approach, published):
    row = stored("budget").under(READINGS[0]).set_index(["approach", "theta"]).loc[approach, 1.04]
    assert row["published_area_level"] == published
    assert row["area_level"] == pytest.approx(published, abs=0.03)


@pytest.mark.parametrize("table", ["deterministic", "radius"])
def test_separate_runs_agree_on_the_rows_that_they_share(table):
    shared = stored(table).own.merge(stored("budget").own, on=[*Trial._fields, "means", "sharing"])
    assert len(shared) == 4 * len(READINGS)
    for name in PUBLISHED:
        assert list(shared[f"{name}_x"]) == pytest.approx(list(shared[f"{name}_y"]), abs=1e-9)


def test_the_manual_shows_the_stored_results():
    manual = (HOME / "docs" / "maintainers" / "study.md").read_text(encoding="utf-8")
    assert all(f"<!-- generated: {name} -->" in manual for name in ("readings", "levels", "pooled"))
    assert with_current_tables(manual) == manual, "run python -m tools.regenerate_study"


@pytest.mark.parametrize(
    ("name", "value", "text"),
    [
        ("chance", 0.9996, "99.96"),
        ("fill_rate", 0.999999, ">99.99"),
        ("area_level", 0.9996, ">0.999"),
    ],
)
def test_a_share_below_one_never_reads_as_certain(name, value, text):
    assert figure_text(name, value) == text
