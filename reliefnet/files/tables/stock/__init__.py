"""Count the usable stock in a stock report: cards, ledgers, counts, lots and packs."""
