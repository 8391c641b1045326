"""Errors whose text is meant for the planner: each names the cause and the cure."""

from collections.abc import Sequence
from dataclasses import dataclass

from reliefnet.messages.common import Common
from reliefnet.messages.core import Message


class ReliefnetError(Exception):
    """Base of every error that reliefnet raises on purpose. `str()` gives its sentences."""

    @property
    def reason(self) -> Message:
        """What went wrong, as data."""
        (given,) = self.args
        return given if isinstance(given, Message) else Common.VERBATIM(text=str(self))


@dataclass(frozen=True)
class InputIssue:
    """One defect in the input. `row` counts as a spreadsheet does, with the header as row 1."""

    message: str
    cure: str
    table: str | None = None
    row: int | None = None
    column: str | None = None
    value: str | None = None

    def __str__(self) -> str:
        place = [
            self.table,
            f"row {self.row}" if self.row is not None else None,
            f"column {self.column}" if self.column else None,
            f"value “{self.value}”" if self.value is not None else None,
        ]
        where = ", ".join(part for part in place if part)
        return f"{where + ': ' if where else ''}{self.message} {self.cure}".strip()


class InputError(ReliefnetError):
    """The case, a file or the settings are wrong. `problems` lists every defect found."""

    def __init__(self, problems: str | Message | Sequence[InputIssue]) -> None:
        problems = str(problems) if isinstance(problems, Message) else problems
        self.problems = (
            (InputIssue(problems, ""),) if isinstance(problems, str) else tuple(problems)
        )
        super().__init__(self.problems)

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return str(self.problems[0])
        return "\n".join([f"{len(self.problems)} problems:", *(f"- {p}" for p in self.problems)])


class ImpossibleError(ReliefnetError):
    """The input is sound, but no plan can do what was asked."""


class SolverError(ReliefnetError):
    """The solver gave no usable plan, for instance because time ran out before the first."""
