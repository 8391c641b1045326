"""Read one file from the bundled zip of countries' towns, outlines and coasts."""

import io
import zipfile

from reliefnet.cache.memory import memoize
from reliefnet.paths import DATA


def read(name: str) -> bytes:
    """A file of the countries' archive, or a `KeyError`."""
    return _archive().read(name)


@memoize(1)
def _archive() -> zipfile.ZipFile:
    """Kept, since listing its thousand files takes longer than reading one."""
    return zipfile.ZipFile(io.BytesIO((DATA / "countries" / "places.zip").read_bytes()))
