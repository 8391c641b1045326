"""Messages about turning a planner's sheets into tables: notes, defects and questions."""

from reliefnet.messages.core import Template as _


class Reading:
    """Notes on what was decided. `rows` is a `Common.ROW_RANGES`."""

    UNUSED = _("{name} was not used.")
    NOT_A_TABLE = _("{name} was not used: it is not one of the case's tables.")
    AS_TABLE = _("{sheet} was read as the {table} table.")
    AS_MATRIX = _("""{sheet} was read as a matrix, with one {down} to a row and one {across} to a
        column.""")
    RENAMED = _("{sheet}: read {pairs:list30}.")
    HEADER_AS = _("“{header}” as {name}")
    RESPELT = _("{sheet}: read {pairs:list}.")
    NAME_AS = _("“{old}” as “{new}”")
    NEAR_HEADER = _("{sheet}: column “{header}” was not used as {name}.")
    NEAR_REGION = _("""The region “{rare}” occurs once and looks like “{usual}”. They were kept
        apart: correct the name if they are one.""")
    TOTAL_KEPT = _("""{sheet}: kept {rows} as a place with coordinates of its own, though its name
        suggests a total.""")
    ZERO_TO_ITSELF = _("{sheet}: a blank from a place to itself was read as 0 km.")
    NO_ROUTE = _("{sheet}: {pairs} without a distance, taken to have no route.")
    NO_ROW = _("{sheet} has no row for {names:list}.")
    AS_BLANK = _("{sheet}: “{text}” in column {header} was read as blank ({rows}).")
    DECIMAL_COMMA = _("""{sheet}: the comma in column {header} is the decimal mark, so “{text}” was
        read as {value:g}.""")
    GROUPING_COMMA = _("""{sheet}: the comma in column {header} separates thousands, so “{text}” was
        read as {value:g}.""")
    GROUPING_POINT = _("""{sheet}: the point in column {header} separates thousands, so “{text}” was
        read as {value:g}.""")


class LeftOut:
    """Notes on what was dropped. `count` is a `Count`, and `rows` a `Common.ROW_RANGES`."""

    TITLES = _("{sheet}: left out {count} above the header ({rows}).")
    TAGS = _("{sheet}: left out {count} of HXL tags ({rows}).")
    UNITS = _("{sheet}: left out {count} of units, which says “{units}” ({rows}).")
    FOOTNOTES = _("{sheet}: left out {count} of footnotes ({rows}).")
    TOTALS = _("{sheet}: left out {count} of totals ({rows}).")
    FILTERED = _("{sheet}: left out {count} as {header} is not “{value}” ({rows}).")
    UNMATCHED = _("{sheet}: left out {count} with no match in {main} ({rows}).")
    COLUMNS = _("{sheet}: left out the columns {headers:list}.")
    UNKNOWN_ROWS = _("""{sheet}: left out {count} ({rows}) whose {key} is not in the case:
        {names:list}.""")
    UNKNOWN_CELLS = _("{sheet}: left out {count} whose {key} is not in the case: {names:list}.")


class Conversion:
    """Changes of unit: those made, and those that cannot be."""

    TIMES = _("{sheet}: {unit} were turned into km at {speed:g} km/h.")
    LENGTHS = _("{sheet}: {unit} were turned into km.")
    PEOPLE = _("{sheet}: people were turned into {unit}, {ratio:g} to one.")
    NOT_MADE = _("""{sheet}: “{header}” was not converted from any unit that it names. Check that it
        is in {unit}.""")
    TOO_LONG = _("""The distances have no unit, and are too long to be km. | If they are metres, put
        “(m)” in the header; if km, put “(km)”.""")
    NO_TIME_UNIT = _("These are times in no stated unit. | Put one of {known} in the header.")
    NO_SPEED = _("These are travel times. | Give the average speed (in case.toml: speed_kmh = 40).")
    MULTIPLES = _("""The header says that these are thousands or millions. | Multiply them out, or
        take that out of the header and name the unit accordingly.""")
    NO_RATIO = _("""Demand counts people, but it is not stated how many one unit serves. | Give the
        people per unit (in case.toml: people_per_unit = 5).""")


class Matching:
    """Defects in matching sheets to tables, headers to columns, and the keys of a join."""

    NO_SHEETS = _("The table is missing. | Add {table}.csv, or a sheet named {table}.")
    NO_SHEET_FITS = _("""The table is missing. There is only {sheets:list}. | Add {table}.csv, or a
        sheet named {table}.""")
    SEVERAL_SHEETS = _("""{sheets:list} could each be this table. | Give the name “{table}” to the
        right one only.""")
    SEVERAL_HEADERS = _("""{headers:list} could each be {name}. | Give the header “{name}” to the
        right one only.""")
    REPEATED_KEY = _("""This key is on an earlier row too. | Match on another column, keep only some
        rows, or merge the rows.""")
    UNKNOWN_KEY = _("No row of {main} has this {header}, so its {amount} would be lost. | {cure}")
    NO_COMMON_KEY = _("""No value of it is in column {header} of {main}. | Match on two columns that
        hold the same names or codes.""")


class Ambiguity:
    """Questions that a reading option settles, and the labels of their answers."""

    PEOPLE = _("""This seems to count people, but demand is in {unit}. | In case.toml, put demand_in
        = "people" and people_per_unit, or demand_in = "units".""")
    ARE_PEOPLE = _("They are people")
    ARE_UNITS = _("They are {unit}")
    TOTAL = _("""This looks like a total, but is not the sum of the other rows. | Delete the row if
        it is a total. If not, put total_rows = "keep" in case.toml.""")
    IS_TOTAL = _("It is a total: leave it out")
    IS_NAME = _("It is a name: keep it")
    DECIMAL = _("""This could be {low:g} or {high:g}. | Save the numbers without thousands
        separators in a workbook, or put decimal = "." for {point:g} or decimal = "," for {comma:g}
        in case.toml.""")
    DECIMAL_NO_TOML = _("""This could be {low:g} or {high:g}. | Save the numbers without thousands
        separators in a workbook.""")


class ToChoose:
    """What the Data page still needs before it can make a case. `table` is the table's label."""

    FILE = _("{table}: the file they come from.")
    COLUMNS = _("{table}: the column for {names:list}.")
    NAMES = _("{table}: the column for the names.")
    COORDINATES = _("{table}: lat and lon, from this file or another; or add distances.")
    OTHER_COLUMN = _("{table}: another column for {name}, as {header} is taken.")
