"""Work out usable stock from warehouse spreadsheets: stock cards, ledgers and periodic counts."""
