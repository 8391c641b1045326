"""Messages about files: opening them, their encoding, `case.toml`, maps and size limits."""

from reliefnet.messages.core import Template as _


class BadFile:
    """A file or path that cannot be opened as a case."""

    NO_CASE = _("""There is no case “{source}”. Give a folder, a zip, a workbook, or one of the
        examples: {examples}.""")
    NOT_A_CASE = _("""{name} is not a whole case. Give the folder that holds areas.csv and
        facilities.csv, a zip, or a workbook.""")
    UNREADABLE = _("{path} cannot be read: {detail}. Check the path and its rights.")
    MISSING = _("The file is missing. | Save the case again.")
    EMPTY = _("The file is empty. | Save or export it again.")
    DAMAGED = _("""The file is damaged, locked by a password, or not what its name says. | Open it,
        and save it again without a password.""")
    BAD_ROW = _("""The row cannot be read ({detail}). | Close or remove its quotation mark ("), or
        save the file again from a spreadsheet.""")
    LONG_ROW = _("""The row has more cells than the header. | Put quotation marks around cells that
        contain “{separator}”.""")


class Encoding:
    """Text files that are not Unicode."""

    NOT_TEXT = _("""The file is damaged, or is not text. | Save the file as UTF-8 (in Excel: “CSV
        UTF-8”).""")
    UNKNOWN = _("The file's encoding is unknown. | Save the file as UTF-8 (in Excel: “CSV UTF-8”).")
    WRONG = _("The file is not in “{page}”. | Set encoding to one of {pages}.")
    MIXED = _("""The file is UTF-8, but this text is in another encoding. | Type it again. Save the
        file as UTF-8 (in Excel: “CSV UTF-8”).""")
    AMBIGUOUS = _("""The file does not say which encoding it is in. | Save the file as UTF-8 (in
        Excel: “CSV UTF-8”), or set encoding in case.toml to {offers}.""")
    AMBIGUOUS_NO_TOML = _("""The file does not say which encoding it is in. | Save the file as UTF-8
        (in Excel: “CSV UTF-8”).""")
    SAMPLE = _("{sample} ({script})")
    OFFER = _('"{page}" for {sample}')
    CHOSEN = _("""{name} was read as {script} text ({page}), which gives “{sample}”. If that looks
        wrong, save it as UTF-8.""")


class About:
    """`case.toml`, or a workbook's `case` sheet."""

    BAD_TOML = _("""It cannot be read: {detail}. | Write one setting to a line, with plain spaces
        and quotes: title = "My region".""")
    BAD_SHEET = _("""This sheet is for the title and units. | Start it with the headers “setting”
        and “value”, or rename the sheet.""")
    TOO_NEW = _("""The case is in format {version}; this reliefnet reads up to {newest}. | Upgrade
        reliefnet.""")
    MISSPELT = _("There is no setting “{name}”. | Did you mean “{nearest}”?")
    REPEATED = _("{name} was not used: the title and units are already given.")


class MapFile:
    """GeoJSON, GeoPackages and shapefiles."""

    INCOMPLETE = _("""The shapefile is not complete. | Give its .shx, .dbf and .prj files too, or a
        zip of them all.""")
    UNREADABLE = _("""The map's shapes or coordinate system cannot be read. | Export it again from
        your GIS, with its coordinate system.""")
    NOT_JSON = _("""This is not GeoJSON ({detail}). | Export it again from your GIS, with its
        coordinate system.""")
    NOT_FEATURES = _("""This is not a GeoJSON FeatureCollection. | Export it again from your GIS,
        with its coordinate system.""")
    NOT_DEGREES = _("""The coordinates are not degrees, and the file does not say what they are. |
        Export it again from your GIS, with its coordinate system.""")
    POLYGONS = _("{sheet}: each shape is stood for by a point inside it.")
    COLUMNS_IGNORED = _("{sheet}: the shapes give the coordinates, not {headers}.")


class TooLarge:
    """For `limits.refuse_beyond`, which supplies `amount` and `limit`."""

    FILE = _("""{name} has {amount:,} bytes; the limit is {limit:,}. Remove the sheets, rows or
        columns that the case does not need.""")
    FILE_SET = _("""The set of files has {amount:,} bytes; the limit is {limit:,}. Give only the
        case's own.""")
    UNPACKED = _("""{name} has {amount:,} bytes once unpacked; the limit is {limit:,}. Remove what
        the case does not need.""")
    ZIP = _("{name} has {amount:,} files; the limit is {limit:,}. Zip only the case's.")
    ROWS = _("""{name} has {amount:,} rows; the limit is {limit:,}. Delete the rows and columns that
        the case does not need, and any stray cell far away.""")
    CELLS = _("""{name} has {amount:,} cells; the limit is {limit:,}. Delete the rows and columns
        that the case does not need, and any stray cell far away.""")
    FOR_EXCEL = _("""{name} has {amount:,} rows; the limit is {limit:,}. A sheet cannot hold more.
        Save the case as a zip of CSV files.""")
    TABLE = _("""{name} has {amount:,} rows; the limit is {limit:,}. Merge small areas, or split the
        region into several cases.""")
    PAIRS = _("""The case has {amount:,} sites × areas; the limit is {limit:,}. Merge small areas,
        or split the region into several cases.""")
    SCENARIOS = _("""The case has {amount:,} scenarios × areas; the limit is {limit:,}. Merge small
        areas, or split the region into several cases.""")
