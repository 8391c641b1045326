import io
import json
import subprocess
import sys

import pandas as pd
import pytest

from reliefnet import Case, Settings, solve
from reliefnet.cli.main import main
from reliefnet.cli.options import shell_quote
from reliefnet.files.write import case_files
from reliefnet.messages import BadFile, Caveat, Command, Infeasible, Request, Setting
from tests.messages.shown import shows

PROMISED = {
    *("status", "gap", "approach", "base_budget", "budget", "cost", "z", "area_level"),
    *("guarantee", "chance", "chance_interval", "fill_rate", "facilities", "links"),
}


@pytest.fixture
def run(capsys):
    def call(*words):
        code = main([str(word) for word in words])
        out, err = capsys.readouterr()
        return code, json.loads(out) if "--json" in words and not code else out, err

    return call


def write_case(case, folder):
    folder.mkdir()
    for name, content in case_files(case).items():
        (folder / name).write_bytes(content)
    return folder


def test_plan_json_is_the_promised_object_and_matches_python(run, rammasun):
    options = "--approach hoeffding --budget 330000 --radius 550 --cv 0.1 --scale 1.05 --seed 3"
    more = "--correlation 0.2 --shape triangular --sharing assigned --samples 2000 --time-limit 30"
    code, result, _ = run("plan", *options.split(), *more.split(), "--open", "Sanya", "--json")
    assert code == 0
    assert set(result) >= PROMISED
    assert set(result["links"][0]) >= {"facility", "area", "km", "quantity"}
    assert (result["settings"]["radius_km"], result["settings"]["open_sites"]) == (550, ["Sanya"])
    expected = solve(rammasun, Settings(**result["settings"])).to_dict()
    assert {key: result[key] for key in expected} == expected


def test_plan_text_labels_the_three_figures_and_warns_on_standard_error(run):
    _, out, err = run("plan", "--approach", "uniform")
    assert all(label in out for label in ("Simulated chance", "Area level", "Guarantee"))
    assert shows(err, Caveat.ASSUMPTION)


def test_the_files_of_a_plan_evaluate_to_the_same_figures(run, tiny, tmp_path):
    named = Case(tiny.areas, tiny.facilities.assign(name=["=1+1", "海口", "007"], status="open"))
    case, out = write_case(named, tmp_path / "case"), tmp_path / "out"
    _, plan, _ = run("plan", case, "--budget", 560, "--out", out, "--json")
    assert {p.stem for p in out.iterdir()} == {"facilities", "assignments", "areas", "summary"}
    assert {"fill_rate", "worst_served"} <= set(pd.read_csv(out / "areas.csv"))
    _, today, _ = run("evaluate", case, "--stock", out / "facilities.csv", "--json")
    assert 0 < today["chance"] == plan["chance"] < 1
    assert today["plan"]["budget"] == pytest.approx(plan["cost"])


def test_out_never_overwrites_the_case(run, tiny, tmp_path):
    case = write_case(tiny, tmp_path / "case")
    before = (case / "areas.csv").read_bytes()
    code, _, err = run("plan", case, "--out", case)
    assert (code, (case / "areas.csv").read_bytes()) == (2, before)
    assert "another folder" in err


def test_curve_rows(run):
    _, rows, _ = run("curve", "--theta", 1.08, "--points", 3, "--json")
    assert [row["approach"] for row in rows[::3]] == ["uniform", "normal", "hoeffding", "chebyshev"]
    assert (rows[0]["theta"], rows[2]["theta"]) == pytest.approx((1, 1.08))
    assert set(rows[0]) >= {"area_level", "chance", "fill_rate"}
    assert "pooled" in run("curve", "mozambique", "--approach", "pooled", "--points", 2)[1]


def test_stress_before_and_after(run, tmp_path):
    _, result, _ = run("stress", "--cut-off", "Hainan", "--out", tmp_path, "--json")
    assert (result["before"]["fill_rate"], result["after"]["chance"]) == (1, 0)
    assert min(result["regions"], key=lambda row: row["fill_rate"])["name"] == "Hainan"
    assert (tmp_path / "stress_site_losses.csv").exists()
    assert "With Puer lost" in run("stress", "--lose", "Puer")[1]


@pytest.mark.parametrize(
    ("words", "message", "detail"),
    [
        ("plan --radius 250", Infeasible.RADIUS, "268 km"),
        ("plan --theta 1.1 --target 0.9", Setting.EXCLUSIVE, "theta"),
        ("plan --samples 0", Setting.INVALID, "samples"),
        ("plan no-such-folder", BadFile.NO_CASE, "no-such-folder"),
        ("plan --survive 1", Request.PROTECTION, "pooled"),
        ("evaluate", Request.NO_STOCK, "stock"),
        ("curve --points 1", Request.POINTS, "500"),
        ("app --port 99999", Command.PORT_TAKEN, "99999"),
    ],
)
def test_bad_input_exits_with_2(run, words, message, detail):
    code, out, err = run(*words.split())
    assert (code, out) == (2, "")
    assert shows(err, message) and detail in err


def test_the_engine_runs_without_streamlit():
    script = (
        "import sys; sys.modules['streamlit'] = None; "
        "import reliefnet as r; print(r.solve(r.load_case()).z)"
    )
    result = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert float(result.stdout) == pytest.approx(1.09986, abs=1e-4)


def test_verbose_shows_the_solvers_log(capsys):
    assert main(["plan", "--theta", "1.05", "--samples", "1000", "--json", "--verbose"]) == 0
    out, err = capsys.readouterr()
    assert f"incumbent: z = {json.loads(out)['z']:.6f}" in err
    assert main(["plan", "--theta", "1.06", "--samples", "1000"]) == 0
    assert "incumbent" not in capsys.readouterr().err


def test_output_redirected_to_a_code_page_is_utf_8(monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setattr(sys, "stdout", stream)
    assert main(["plan", "--samples", "100", "--lang", "zh"]) == 0
    text = stream.buffer.getvalue().decode("utf-8")
    assert "θ" in text and "储备库" in text and "\\u" not in text


@pytest.mark.parametrize(
    ("word", "posix", "windows"),
    [
        ("--theta", "--theta", "--theta"),
        ("C:\\cases\\fiji", "'C:\\cases\\fiji'", "C:\\cases\\fiji"),
        ("my cases\\", "'my cases\\'", '"my cases\\\\"'),
        ("Pu'er", "'Pu'\"'\"'er'", '"Pu\'er"'),
        ("R&D, north", "'R&D, north'", '"R&D, north"'),
        ("", "''", '""'),
    ],
)
def test_suggested_commands_are_quoted_for_the_platform(word, posix, windows):
    assert (shell_quote(word, windows=False), shell_quote(word, windows=True)) == (posix, windows)
