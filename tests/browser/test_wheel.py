import json
import shutil
import subprocess
import sys
import zipfile
from importlib import metadata
from pathlib import Path

import pytest

from reliefnet.paths import HOME
from reliefnet.views.maps.scenes.plan import SITE
from tests.browser.driver import serving


def test_the_wheel_works_away_from_the_checkout(visit, tmp_path, monkeypatch):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=HOME, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    (installed,) = metadata.distributions(path=[str(tmp_path / "site")])
    notices = [*HOME.glob("data/licences/*"), *HOME.glob("reliefnet/**/LICENSE"), HOME / "LICENSE"]
    assert {HOME / name for name in installed.metadata.get_all("License-File")} >= set(notices)
    # The kernels are the checkout's own, so what numba compiled there serves here too.
    kernels = Path("reliefnet", "simulation")
    for source in (HOME / kernels).glob("*.py"):
        assert (tmp_path / "site" / kernels / source.name).read_bytes() == source.read_bytes()
    shutil.copytree(HOME / kernels, tmp_path / "site" / kernels, dirs_exist_ok=True)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))

    def python(*words):
        return subprocess.check_output([sys.executable, *words], cwd=tmp_path, text=True)

    assert python("-c", "from reliefnet.paths import DATA; print(DATA)").startswith(str(tmp_path))
    plan = json.loads(python("-m", "reliefnet", "plan", "--json"))
    assert plan["z"] == pytest.approx(1.09986, abs=1e-4)
    export = ("export", "--lang", "zh", "--samples", "200", "--format", "svg", "--out", "zh")
    assert python("-m", "reliefnet", *export).startswith("启用")
    assert "@font-face" in (tmp_path / "zh" / "map.svg").read_text("utf-8")
    with serving() as (url, _):
        planner = visit(url).open().sees_on_map(SITE).go("Study")
        # Streamlit's own page list would show if the bundled settings had not been read.
        assert planner.page.get_by_test_id("stSidebarNav").count() == 0
