"""Reading options: optional keys of `case.toml` that settle ambiguities in the files."""

from typing import Literal

from pydantic import Field

from reliefnet.settings import Frozen


class ReadingOptions(Frozen):
    """How to read the files. An unset option is inferred from them, or raises a `Question`."""

    encoding: str | None = Field(
        default=None, description="Code page of files that are not Unicode."
    )
    decimal: Literal[".", ","] | None = Field(
        default=None, description="Decimal mark, where in doubt."
    )
    total_rows: Literal["keep", "drop"] | None = Field(
        default=None, description="Whether rows named Total are places or sums."
    )
    demand_in: Literal["units", "people"] | None = Field(
        default=None, description="What demand counts. People are divided by people_per_unit."
    )
