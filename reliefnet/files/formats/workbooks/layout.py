"""What a worksheet holds besides values. Rows and columns count from 0."""

from dataclasses import dataclass, field

Cell = tuple[int, int]


@dataclass
class Layout:
    # The text to show for an error value, or for a formula that was never calculated.
    failed: dict[Cell, str] = field(default_factory=dict)
    # The first and last cell of each range. None leaves them to calamine.
    merged: list[tuple[Cell, Cell]] | None = None
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    # Rows and columns up to the last filled cell, if they had to be counted.
    size: Cell = (0, 0)
