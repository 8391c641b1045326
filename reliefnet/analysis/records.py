"""`add_records`: build scenarios from a file of past disasters, and choose default settings."""

from pathlib import Path

from reliefnet.analysis.starter import with_first_plan
from reliefnet.case.case import Case, with_info
from reliefnet.files.load import load_places
from reliefnet.files.records import Records, load_records
from reliefnet.hazard.records.scenarios import RecordOptions, with_records
from reliefnet.hazard.scenarios import first_budget
from reliefnet.hazard.starter import is_starter
from reliefnet.settings import Settings


def add_records(
    case: Case | str | Path, records: str | Path | Records, options: RecordOptions | None = None
) -> Case:
    """The case with recorded disasters as its `scenarios`, in place of any that it had.

    Args:
        case: A case, or its name or path. Its areas need no demand.
        records: The path of an EM-DAT or DesInventar export, or of a list of dates, places and
            counts.
        options: The hazards, the years, the count, and names matched by hand.

    Returns:
        The case. Its `reading_notes` say what was left out, respelled or not found.

    Raises:
        InputError: The file cannot be read, or is of another country.
        ImpossibleError: No disaster of those hazards and years counts anyone here.
    """
    case = case.refreshed() if isinstance(case, Case) else load_places(case)
    options, start = options or RecordOptions(), case.info.start or Settings()
    made = with_records(case, load_records(records, options.count), options)[0]
    if is_starter(case) and case.unpriced:  # its first plan was for other disasters
        return with_first_plan(with_info(made, start=Settings(budget=first_budget(made))))
    if start.budget is None and start.target is None:
        start = start.replace(budget=first_budget(made))
    return with_info(made, start=start.replace(approach="soonest"))
