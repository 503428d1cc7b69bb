"""Results for other tools.

- `_arviz.py`: posterior draws for ArviZ
"""

from ._arviz import to_arviz

__all__ = ["to_arviz"]
