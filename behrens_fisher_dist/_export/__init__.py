"""Results on their way out of Python, and back.

- `_load.py`: opening a saved result, whose own package restores it
- `_arviz.py`: posterior draws for ArviZ
"""

from ._arviz import to_arviz
from ._load import load

__all__ = ["load", "to_arviz"]
