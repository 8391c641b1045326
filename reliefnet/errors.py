"""The exception classes that reliefnet raises. Their messages give users the cause and the fix."""

from collections.abc import Sequence
from dataclasses import dataclass

from reliefnet.i18n.wording import prose
from reliefnet.messages import Common, Message
from reliefnet.messages.values import Cause, Joined, as_message


class ReliefnetError(Exception):
    """Base of every error that reliefnet raises on purpose. `str()` gives its sentences."""

    @property
    def reason(self) -> Message:
        """What went wrong, as data."""
        return as_message(*self.args)


@dataclass(frozen=True)
class InputIssue:
    """One defect in the input, and where it is.

    `message` names the cause and `cure` says what to change. `row` counts as a spreadsheet does,
    with the header as row 1.
    """

    what: Message
    table: str | None = None
    row: int | None = None
    column: str | None = None
    value: str | None = None

    @property
    def message(self) -> str:
        return self.what.parts()[0]

    @property
    def cure(self) -> str:
        return prose(self.what.parts()[1:])

    def placed(self, what: Message | Cause) -> Message:
        """`what`, led by the table, row, column and value."""
        place = [
            self.table,
            self.row is not None and Common.ROW(row=self.row),
            self.column and Common.COLUMN(column=self.column),
            self.value is not None and Common.VALUE(value=self.value),
        ]
        known = tuple(filter(None, place))
        return Common.PLACED(place=Joined(", ", known), what=what) if known else as_message(what)

    def __str__(self) -> str:
        return str(self.placed(self.what))


class InputError(ReliefnetError):
    """The case, a file or the settings are wrong.

    `problems` lists every defect found, each with `message`, `cure`, `table`, `row`, `column` and
    `value`. It can be raised with a plain string, a `Message`, or one or more `InputIssue`s.
    """

    def __init__(self, problems: str | Message | InputIssue | Sequence[InputIssue]) -> None:
        if isinstance(problems, str | Message):
            problems = InputIssue(as_message(problems))
        self.problems = (problems,) if isinstance(problems, InputIssue) else tuple(problems)
        super().__init__(self.problems)

    @property
    def reason(self) -> Message:
        placed = [problem.placed(problem.what) for problem in self.problems]
        if len(placed) == 1:
            return placed[0]
        return as_message(Joined("\n- ", (Common.SEVERAL(n=len(placed)), *placed)))

    def __str__(self) -> str:
        return str(self.reason)


class ImpossibleError(ReliefnetError):
    """The input is valid but the request is infeasible, as with a budget below the least cost."""


class SolverError(ReliefnetError):
    """The solver gave no usable plan, for instance because time ran out before the first."""
