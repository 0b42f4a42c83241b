"""`python -m lifelib`."""

import sys

from lifelib.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
