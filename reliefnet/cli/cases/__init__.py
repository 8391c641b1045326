"""The subcommands that generate input data files: `new`, `storms` and `records`."""
