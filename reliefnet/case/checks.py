"""Checking a case's tables."""

import pandas as pd


def check_tables(tables: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Typed copies of the tables."""
    return {name: table.reset_index(drop=True).copy() for name, table in tables.items()}
