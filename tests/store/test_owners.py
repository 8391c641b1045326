import pytest

from reliefnet.store.owners import BY_LINK, THIS_COMPUTER, owner_of

DIRECT = {"host": ["localhost:8501"], "origin": ["http://localhost:8501"]}
SERVER = {"address": "127.0.0.1", "hosts": ["127.0.0.1", "localhost"], "port": 8501}


def test_a_header_counts_only_if_the_set_up_names_it_and_it_comes_once(monkeypatch):
    assert owner_of({**DIRECT, "x-user": ["a"]}, **SERVER) == THIS_COMPUTER
    monkeypatch.setenv("RELIEFNET_USER_HEADER", "X-User")
    assert owner_of({**DIRECT, "x-user": [THIS_COMPUTER]}, **SERVER) == "user:local"
    for names in ([], [" "], ["a", "b"]):
        assert owner_of({**DIRECT, "x-user": names}, **SERVER) == BY_LINK


@pytest.mark.parametrize(
    "headers",
    [
        {"host": []},
        {"host": ["relief.example.org"]},
        {"host": ["localhost:8080"]},
        {"host": ["localhost:x"]},
        {"origin": ["https://localhost:8501"]},
        {"origin": ["http://relief.example.org:8501"]},
        {"authorization": ["Basic YTpi"]},
        {"x-forwarded-for": ["127.0.0.1"]},
    ],
    ids=str,
)
def test_a_request_through_a_proxy_lists_nothing(headers):
    assert owner_of(DIRECT | headers, **SERVER) == BY_LINK


@pytest.mark.parametrize(
    "server",
    [{"hosts": []}, {"hosts": ["*"]}, {"hosts": ["localhost", "a.example"]}, {"address": None}],
    ids=str,
)
def test_a_server_open_to_others_lists_nothing_whatever_the_request_claims(server):
    assert owner_of(DIRECT, **SERVER | server) == BY_LINK


@pytest.mark.parametrize("name", ["STREAMLIT_SERVER_ALLOWED_HOSTS", "RELIEFNET_SHARED"])
def test_nor_does_one_that_was_started_for_a_team(monkeypatch, name):
    monkeypatch.setenv(name, "localhost")
    assert owner_of(DIRECT, **SERVER) == BY_LINK
