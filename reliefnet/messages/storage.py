"""Serialise translatable messages to JSON and back, so that saved files suit any language."""

from typing import Any

from reliefnet.messages import Caveat, Common, Message, Radius

_ONCE_IN_KM = (Caveat.LEFT_OUT.code, Caveat.OUT_OF_REACH.code)


def to_json(value: Any) -> Any:
    """A message, or any value of one. `units` are left out, since the case has them."""
    if isinstance(value, Message):
        values = {name: None if name == "units" else to_json(v) for name, v in value.values}
        return {"code": value.code, "values": values}
    return [to_json(item) for item in value] if isinstance(value, tuple) else value


def from_json(stored: Any, units: Any, text: str) -> Message:
    """The stored message, or else its `text` if it was saved as text alone or has since changed."""

    def read(value: Any) -> Any:
        if isinstance(value, dict):
            items = value["values"].items()
            values = ((name, units if name == "units" else read(v)) for name, v in items)
            # Caveats of earlier releases give the radius as a number of km.
            km = value["values"].get("km") if value["code"] in _ONCE_IN_KM else None
            radius = () if km is None else (("radius", Radius.KM(km=km)),)
            return Message(value["code"], (*values, *radius))
        return tuple(map(read, value)) if isinstance(value, list) else value

    if "kits' worth" in text:  # a unit of earlier releases, which no message now gives
        return Common.VERBATIM(text=text)
    try:
        return message if (message := read(stored)).parts() else Common.VERBATIM(text=text)
    except (AttributeError, LookupError, TypeError, ValueError):
        return Common.VERBATIM(text=text)
