"""Reading back what a deck would draw."""

import base64
import json
from xml.etree import ElementTree

from reliefnet.views.maps.panels import panels_of
from reliefnet.views.maps.web.deck import Drawing


def fetched(address):
    return base64.b64decode(address.partition(",")[2])


class Drawn:
    def __init__(self, scene, size=(940, 465), region=None, **options):
        self.panels = panels_of(scene, *size, region)
        self.text = Drawing(scene, self.panels, **options).deck().to_json()
        self.spec = json.loads(self.text)
        self.layers = {layer["id"].partition("-")[0]: layer for layer in self.spec["layers"]}

    def rows(self, layer, panel=0):
        """A layer's rows in one panel. The inset lies 540° to the east."""
        rows = self.layers[layer]["data"]
        rows = json.loads(fetched(rows)) if isinstance(rows, str) else rows
        middle = self.panels[0].view.lon + 540 * panel

        def lon(row):
            point = row.get("p") or row["a"]
            return point[0][0][0] if layer == "ground" else point[0]

        return [row for row in rows if abs(lon(row) - middle) < 270]

    def names(self, panel=0):
        sheet = ElementTree.fromstring(fetched(self.layers["names"]["iconAtlas"]))
        texts = [text.text for text in sheet.iterfind(".//{*}text")]
        return [texts[int(row["i"])] for row in self.rows("names", panel)]
