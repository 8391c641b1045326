"""`python -m reliefnet`: run the command line."""

import sys

from reliefnet.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
