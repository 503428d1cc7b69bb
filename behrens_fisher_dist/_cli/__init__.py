"""The behrens-fisher command. Start with `_main.py`.

- `_main.py`: parsing, and one message for every expected failure
- `_compare.py`, `_coverage.py`: one sub-command each
- `_reading.py`, `_shared.py`: the options that both have
"""

from ._main import main

__all__ = ["main"]
