"""Write the type stub that shows mypy and editors the codes in reliefnet/messages/*.toml.

`tools.update_catalogues` runs this. To run it alone: python -m tools.message_stub
"""

import textwrap
from itertools import groupby
from pathlib import Path

from reliefnet import messages

STUB = Path(messages.__file__).with_name("codes.pyi")
_HEAD = """# Generated from the TOML files by `python -m tools.message_stub`. Do not edit.
# fmt: off
from reliefnet.messages import Template

_T: Template
"""


def stub_text() -> str:
    """A class for each table, with a `Template` attribute for each key."""
    lines = [_HEAD]
    codes = sorted(code.split(".") for code in messages.TEMPLATES)
    for table, own in groupby(codes, key=lambda code: code[0]):
        rows = textwrap.wrap(" ".join(f"{key}_=" for _, key in own), 90)
        lines += [f"class {table}:", *(f"    {row.replace('_=', ' =')} _T" for row in rows)]
    return "\n".join(lines) + "\n"


def write_stub() -> None:
    STUB.write_text(stub_text(), "utf-8")


if __name__ == "__main__":
    write_stub()
