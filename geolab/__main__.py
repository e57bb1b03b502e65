"""`python -m geolab` is the `geolab` command."""

import sys

from geolab.cli import main

if __name__ == "__main__":
    sys.exit(main())
