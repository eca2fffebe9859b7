"""The ``pyactuar`` command: flags and printing. It has no Python interface."""

from pyactuar.cli._main import main as main
