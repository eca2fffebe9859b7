"""The ``pyactuar`` command, with its file readers and writers. It has no Python interface."""
