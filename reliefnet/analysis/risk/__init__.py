"""Risk analyses of a fixed plan: stress tests, weak points, replays and backtests."""
