"""Small tables as text, for the tests of reading."""

HEAD = "name,lat,lon,demand\n"
BODY = "North,12.5,30.25,1200\nSouth,10.5,30.5,850.5\n"
ROUTES = "facility,area,km\nPort,North,4\nPort,South,6\n"
CLEAN = {
    "areas.csv": "name,lat,lon,demand\nNorth,12.5,30.25,1200\nSouth,10.5,30.5,850.5\n",
    "facilities.csv": "name,lat,lon,capacity\nPort,11.5,30.75,5000\nHill,12.25,31.5,2500\n",
}


def named(*names):
    return HEAD + "".join(f"{name},11,30,5\n" for name in names)


def said(case):
    return " ".join(case.reading_notes)
