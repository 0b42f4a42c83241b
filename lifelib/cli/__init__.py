"""The `lifelib` command: `main.py` parses the `options.py`, and runs one of the `commands.py`."""
