"""Reading two groups from the files that people have.

source → rows → columns → selection, or source → summaries; `load` is the way in.
"""

from .dataset import Dataset, ReadOptions
from .load import load

__all__ = ["Dataset", "ReadOptions", "load"]
