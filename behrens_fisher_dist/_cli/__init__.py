"""The behrens-fisher command."""

from .main import main

__all__ = ["main"]
