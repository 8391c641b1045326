"""Two people behind a real nginx, set up from the manual's own text."""

import contextlib
import os
import re
import shutil
import subprocess
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect

from reliefnet.paths import HOME
from tests.browser.driver import _listening, free_port, serving
from tests.browser.test_saved_work import upload

MANUAL = HOME / "docs" / "maintainers" / "hosting.md"
RELEASED_MANUAL = Path(__file__).parent / "files" / "hosting_8a038c4.md"
AREAS = b"name,lat,lon,demand\nSylhet,24.9,91.9,1200"
NGINX = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")


@contextlib.contextmanager
def hosted(manual, folder):
    """Only names, ports and paths are changed. Yields the proxy's URL and the dashboard's."""
    if NGINX is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("nginx is not installed")
    text = manual.read_text("utf-8").replace("relief.example.org", "127.0.0.1")
    blocks = dict(re.findall(r"```(sh|nginx)\n(.*?)```", text, re.DOTALL))
    settings = {"RELIEFNET_USER_HEADER": "", **dict(re.findall(r"([A-Z_]+)=(\S+)", blocks["sh"]))}
    (folder / "reliefnet.users").write_text("one:{PLAIN}one\ntwo:{PLAIN}two\nthree:{PLAIN}three\n")
    certify = "openssl req -x509 -newkey rsa -nodes -subj /CN=t -out relief.pem -keyout relief.key"
    subprocess.run(certify.split(), cwd=folder, check=True, capture_output=True)
    with serving(**settings) as (inner, _):
        port = free_port()
        site = re.sub(r"/etc/(ssl|nginx)|/var/log/nginx", str(folder), blocks["nginx"])
        site = site.replace("listen 443", f"listen 127.0.0.1:{port}")
        site = site.replace("http://127.0.0.1:8501", inner)
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        paths = "".join(f"{kind}_temp_path {kind};" for kind in kinds)
        (folder / "nginx.conf").write_text(
            "daemon off; master_process off; pid nginx.pid; events {}"
            f"http {{ access_log default.log; {paths} {site} }}"
        )
        nginx = subprocess.Popen([NGINX, "-p", folder, "-c", "nginx.conf", "-e", "stderr"])
        try:
            while not _listening(port):
                assert nginx.poll() is None
                time.sleep(0.02)
            yield f"https://127.0.0.1:{port}", inner
        finally:
            nginx.kill()
            nginx.wait()


def signed_in(visit, url, name, **headers):
    login = {"username": name, "password": name}
    options = {"http_credentials": login, "extra_http_headers": headers}
    return visit(url, maps=False, ignore_https_errors=True, **options)


def start_work(planner):
    upload(planner.open("Data"), "Delta.csv", AREAS).sees("Ready").settle().click("Use this case")
    return planner.sees("Every page uses Delta").page.url.removeprefix(f"{planner.url}/")


def sees_no_work(planner):
    planner.sees("Every page uses Typhoon Rammasun").cases()
    expect(planner.page.locator("body")).not_to_contain_text("Delta")


@pytest.fixture(scope="module")
def proxy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("proxy")
    with hosted(MANUAL, folder) as (url, inner):
        yield url, inner, folder


def test_neither_lists_nor_opens_the_others_work_even_by_sending_the_header(visit, proxy):
    claim, (url, inner, _) = {"X-Reliefnet-User": "one"}, proxy
    address = start_work(signed_in(visit, url, "one"))
    two = signed_in(visit, url, "two", **claim)
    sees_no_work(two.open(address).sees("belongs to someone else"))
    # Past the proxy the same claim works, so it is the proxy that has stopped it.
    signed_in(visit, inner, "two", **claim).open("Data").sees("Every page uses Delta")


def test_the_logs_hold_no_address_of_a_download_or_of_saved_work(visit, proxy):
    url, _, folder = proxy
    three = signed_in(visit, url, "three")
    address = start_work(three)
    three.open(address).sees("Every page uses Delta")
    with three.page.expect_download() as event:
        three.main.get_by_test_id("stDownloadButton").locator("visible=true").first.click()
    download = event.value.url
    assert download.startswith(f"{url}/media/")
    wrong = {"username": "three", "password": "mistyped"}
    other = visit(url, ignore_https_errors=True, http_credentials=wrong)
    assert other.context.request.get(download).status == 401
    assert signed_in(visit, url, "two").context.request.get(download).ok  # as the manual warns

    logs = "".join(log.read_text() for log in (*folder.glob("*.log"), *folder.glob("*.errors")))
    assert "GET /media/- 200" in logs and "GET /media/- 401" in logs
    assert Path(download).stem not in logs
    assert re.search(r"work=([\w-]+)", address)[1] not in logs


def test_a_server_set_up_for_the_first_release_shows_work_only_by_its_link(visit, tmp_path):
    with hosted(RELEASED_MANUAL, tmp_path) as (url, _):
        address = start_work(one := signed_in(visit, url, "one"))
        expect(one.sidebar).to_contain_text("Anyone with this page's link can open and change")
        two = signed_in(visit, url, "two", **{"X-Reliefnet-User": "one"})
        sees_no_work(two.open(address.partition("&work=")[0]).sees("someone's own data"))
        two.open(address).sees("Every page uses Delta")
