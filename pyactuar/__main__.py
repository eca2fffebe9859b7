"""``python -m pyactuar``: the same as the ``pyactuar`` command."""

import sys

from pyactuar.cli._main import main

if __name__ == "__main__":
    sys.exit(main())
