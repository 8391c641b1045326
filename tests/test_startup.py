import subprocess
import sys

from reliefnet.startup import postponed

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


def test_a_postponed_module_that_is_used_after_all_is_imported(monkeypatch):
    monkeypatch.delitem(sys.modules, "colorsys", raising=False)
    with postponed("colorsys"):
        import colorsys

        assert "rgb_to_hsv" not in vars(colorsys)
        assert colorsys.rgb_to_hsv(1, 0, 0) == (0, 1, 1)
    assert "rgb_to_hsv" in vars(sys.modules["colorsys"])
