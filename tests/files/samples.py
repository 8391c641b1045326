"""Small tables as text, and checks of messages by their codes, for the tests of reading."""

from contextlib import contextmanager

import pytest

from reliefnet.errors import InputError, InputIssue
from reliefnet.messages import Message
from reliefnet.messages.values import Cause, Phrase

HEAD = "name,lat,lon,demand\n"
BODY = "North,12.5,30.25,1200\nSouth,10.5,30.5,850.5\n"
ROUTES = "facility,area,km\nPort,North,4\nPort,South,6\n"
CLEAN = {
    "areas.csv": "name,lat,lon,demand\nNorth,12.5,30.25,1200\nSouth,10.5,30.5,850.5\n",
    "facilities.csv": "name,lat,lon,capacity\nPort,11.5,30.75,5000\nHill,12.25,31.5,2500\n",
}


def named(*names):
    return HEAD + "".join(f"{name},11,30,5\n" for name in names)


def facts(value):
    """The codes and values of a message at any depth, and a problem's place, as text."""
    if isinstance(value, InputIssue):
        return facts(value.what) | {f"{k}={getattr(value, k)}" for k in ("table", "row", "column")}
    if isinstance(value, Message):
        return {value.code} | facts(tuple(inner for _, inner in value.values))
    if isinstance(value, Phrase):
        return {value.text}
    if isinstance(value, Cause):
        return facts(value.message)
    return set().union(*map(facts, value)) if isinstance(value, tuple) else {str(value)}


def reports(source, wanted):
    """Whether one message of a case, an error or a list has all of "Code, value, row=2"."""
    messages = getattr(source, "reading_messages", getattr(source, "problems", source))
    return any(set(wanted.split(", ")) <= facts(message) for message in messages)


@contextmanager
def refusal(wanted):
    with pytest.raises(InputError) as caught:
        yield caught
    assert reports(caught.value, wanted), caught.value.problems
