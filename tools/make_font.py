"""Make the Chinese font that pictures fall back on, from WenQuanYi Micro Hei (Apache-2.0).

    python -m tools.make_font /usr/share/fonts/truetype/wqy/wqy-microhei.ttc

That file is in Debian's and Ubuntu's fonts-wqy-microhei. The subset keeps the 6,763 characters of
GB 2312, which cover nearly all names in mainland China, and whatever else the catalogues and the
shipped cases use.
"""

import sys
from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont

from reliefnet.i18n.languages import catalogues
from reliefnet.paths import DATA
from reliefnet.views.exports.fonts import SHIPPED_FAMILY, SHIPPED_FILE

# Matplotlib's own font has everything before the CJK blocks.
_FIRST_CJK = 0x2E80
_FAMILY, _UNIQUE, _FULL, _POSTSCRIPT = 1, 3, 4, 6


def needed() -> set[str]:
    """The CJK characters in the catalogues and in the shipped places and outlines."""
    patterns = ("*/areas.csv", "*/facilities.csv", "*/regions.geojson")
    paths = [*catalogues().values(), *(path for each in patterns for path in DATA.glob(each))]
    texts = (path.read_text("utf-8-sig") for path in paths)
    return {letter for text in texts for letter in text if ord(letter) >= _FIRST_CJK}


def common() -> set[str]:
    """GB 2312's punctuation, full-width forms and characters."""
    rows = (0xA1, 0xA3, *range(0xB0, 0xF8))
    codes = (bytes([row, cell]) for row in rows for cell in range(0xA1, 0xFF))
    letters = "".join(code.decode("gb2312", "ignore") for code in codes)
    return {letter for letter in letters if ord(letter) >= _FIRST_CJK}


def main(source: Path) -> None:
    font = TTFont(source, fontNumber=0, recalcTimestamp=False)
    options = subset.Options(hinting=False, layout_features=[], name_IDs=["*"])
    options.drop_tables += ["FFTM", "vhea", "vmtx"]
    subsetter = subset.Subsetter(options)
    subsetter.populate(text="".join(needed() | common()))
    subsetter.subset(font)
    # Under its own name it would be taken for the whole font, where that is installed.
    for record in font["name"].names:
        if record.nameID in (_FAMILY, _UNIQUE, _FULL, _POSTSCRIPT):
            plain = record.nameID != _POSTSCRIPT
            record.string = SHIPPED_FAMILY if plain else SHIPPED_FAMILY.replace(" ", "")
    font.save(SHIPPED_FILE)
    print(f"{SHIPPED_FILE}: {len(font.getBestCmap()):,} letters")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
