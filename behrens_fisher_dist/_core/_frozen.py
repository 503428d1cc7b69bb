"""The base of immutable objects whose constructors validate and convert their arguments."""

from dataclasses import FrozenInstanceError
from typing import Any

import numpy as np

from ._display import Displayed


class Frozen(Displayed):
    """Attributes are set once, through `_set`; arrays among the public ones become read-only."""

    def _set(self, **values: Any) -> None:
        for name, value in values.items():
            if isinstance(value, np.ndarray) and not name.startswith("_"):
                value = value.copy()
                value.flags.writeable = False
            self.__dict__[name] = value

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._set(**state)

    def __setattr__(self, name: str, value: Any) -> None:
        raise FrozenInstanceError(f"cannot assign to {name!r}: {type(self).__name__} is frozen")

    def __delattr__(self, name: str) -> None:
        raise FrozenInstanceError(f"cannot delete {name!r}: {type(self).__name__} is frozen")
