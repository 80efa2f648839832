"""`python -m reduction` is the `reduction` command."""

import sys

from reduction.cli import main

if __name__ == "__main__":
    sys.exit(main())
