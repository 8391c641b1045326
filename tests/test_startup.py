import subprocess
import sys

from reliefnet.startup import _StandIn

PLAN = """
import sys
from reliefnet.cli.main import main
main(["plan", "--samples", "10"])
print("imported:", *sys.modules)
from pyomo.common.dependencies import scipy
print(scipy.stats.norm.cdf(0))
"""
NOT_NEEDED = {"geopandas", "matplotlib", "plotly", "pyomo.environ", "shapely", "streamlit"}
NOT_NEEDED |= {f"scipy.{name}" for name in ("linalg", "optimize", "spatial", "special", "stats")}


def test_a_plan_imports_only_what_it_needs_and_the_rest_still_works():
    done = subprocess.run([sys.executable, "-c", PLAN], capture_output=True, text=True, check=True)
    *modules, half = done.stdout.partition("imported:")[2].split()
    assert "highspy" in modules and not NOT_NEEDED & set(modules) and half == "0.5"


def test_a_stand_in_that_is_used_after_all_gives_way_to_the_module(monkeypatch):
    monkeypatch.setitem(sys.modules, "colorsys", _StandIn("colorsys"))
    import colorsys

    assert not hasattr(colorsys, "__file__") and "rgb_to_hsv" not in vars(sys.modules["colorsys"])
    assert colorsys.rgb_to_hsv(1, 0, 0) == (0, 1, 1)
    assert "rgb_to_hsv" in vars(sys.modules["colorsys"])


def test_the_library_never_makes_a_stand_in():
    script = "import reliefnet as r, reliefnet.startup as s; s._StandIn = None;"
    script += "r.solve(r.load_case(), r.Settings(samples=10))"
    subprocess.run([sys.executable, "-c", script], check=True)
