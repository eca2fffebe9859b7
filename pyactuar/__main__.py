"""``python -m pyactuar``: the same as the ``pyactuar`` command."""

import sys

from pyactuar.cli import main

if __name__ == "__main__":
    sys.exit(main())
