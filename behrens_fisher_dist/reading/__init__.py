"""Reading groups from the files that people have. Start with `_load.py`.

- `_source.py`, `_rows.py`, `_header.py`, `_numbers.py`, `_table.py`: from bytes to columns
- `_selection.py`: the rows and columns to analyse
- `_settings.py`, `_summaries.py`: TOML and JSON files
- `_dataset.py`, `_account.py`: the options, the limits, and the record of what was left out
"""

__all__: list[str] = []

# For the other packages:
# isort: split
from ._account import Account
from ._dataset import Dataset, ReadOptions
from ._load import load
from ._settings import read_settings, require_keys
from ._source import opened
