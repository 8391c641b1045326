"""Messages about defects in a case's tables. Names of tables and columns are never translated."""

from reliefnet.messages.core import Template as _


class BadTable:
    """Defects of a whole table or column."""

    MISSING = _("The table is missing. | Fill it in.")
    EMPTY = _("The table has no rows. | Fill it in.")
    EMPTY_OPTIONAL = _("The table has no rows. | Fill it in, or leave the table out.")
    NO_COLUMN = _("""The column is missing. | Add a column “{name}”; the columns are
        {headers:list12}.""")
    NO_HEADER = _("Column {position} has no header of its own. | Name it or delete it.")
    ZERO_PROBABILITY = _("All are 0. | Give some scenario more than 0, or leave the column blank.")
    MORE_ROWS = _(
        "{cause} From here on, the same goes for {n:,} more row. | Mend them too.",
        "{cause} From here on, the same goes for {n:,} more rows. | Mend them too.",
    )


class BadCell:
    """Defects of one cell or row."""

    BLANK = _("It is blank. | Fill it in, or delete the row.")
    NOT_A_STATUS = _("This is not a status. | Write candidate, open or closed.")
    NOT_A_NUMBER = _("This is not a number. | Write digits only, such as {example}.")
    NEGATIVE = _("It is negative. | Write 0 or more.")
    HUGE = _("It is above {most:,.0f}. | Check it, or use a larger unit.")
    HUGE_CAPACITY = _("It is above {most:,.0f}. | Leave it blank for no limit.")
    REPEATED_NAME = _("""This name is listed more than once. | Merge it with row {row}, or rename or
        delete one of them.""")
    REPEATED_PAIR = _("""This pair of {keys:list} is listed more than once. | Merge it with row
        {row}, or rename or delete one of them.""")
    UNKNOWN_NAME = _("This name is not in {table}. | {cure}")
    LOW_ABOVE_HIGH = _("low is above high. | Swap them, or correct one.")
    BELOW_LOW = _("demand is below low. | Widen the range, or correct the demand.")
    ABOVE_HIGH = _("demand is above high. | Widen the range, or correct the demand.")
    OTHER_PROBABILITY = _("""The scenario has another probability on an earlier row. | Give all its
        rows the same one; the first has {first}.""")
    NO_PROBABILITY = _("""This scenario has no probability, though others do. | Give one for every
        scenario, or for none.""")


class BadCoordinates:
    """Defects of latitude and longitude."""

    NONE = _("There are no coordinates, and no distances table. | Add lat and lon, or distances.")
    BLANK = _("It is blank. | Give both lat and lon.")
    SWAPPED = _("Latitude and longitude look swapped. | Swap the two values.")
    OFF_GLOBE = _("It is not on the globe. | Use decimal degrees from {least:g} to {most:g}.")
    TABLES_APART = _("""The areas and facilities are far apart, unless one has lat and lon swapped.
        | Swap them where they are wrong. If they are right, add a distances table.""")
    OUTLIER = _("""It is far from the other places, but among them with lat and lon swapped. | Swap
        them where they are wrong. If they are right, add a distances table.""")


class BadStock:
    """Defects of a file of stock that is given apart from the case."""

    EMPTY = _("The table has no rows. | List each site's stock.")
    UNKNOWN_SITE = _("This name is not in the case's facilities. | {cure}")
    NOT_ONE_TABLE = _("""It must hold one table with the columns name and stock, but has
        {sheets:list}. | Save that table as a file of its own.""")
