"""Message templates as attributes (`Caveat.UNSPENT`), loaded from this folder's TOML files."""

from types import SimpleNamespace

from reliefnet.messages import TEMPLATES

for _code, _template in TEMPLATES.items():
    _table, _key = _code.split(".")
    setattr(globals().setdefault(_table, SimpleNamespace()), _key, _template)
