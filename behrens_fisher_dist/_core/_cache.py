"""Results that are slow to compute, kept as JSON in the user's cache folder.

The cache can only save time. An entry that is missing, damaged or unwritable is computed again,
and each is replaced atomically, so processes that write the same one cannot harm it.
"""

import contextlib
import hashlib
import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ._files import replacing

_MAX_BYTES = 2**24


def folder() -> Path:
    from platformdirs import user_cache_path

    chosen = os.environ.get("BEHRENS_FISHER_CACHE")
    return Path(chosen) if chosen else user_cache_path("behrens_fisher_dist", appauthor=False)


def cached(name: str, compute: Callable[[], Any]) -> Any:
    """The plain value stored under `name`, or else the one that `compute` gives."""
    path = folder() / f"{name}.json"
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
        if path.is_file() and path.stat().st_size < _MAX_BYTES:
            entry = json.loads(path.read_bytes())
            if entry["sha256"] == digest([name, entry["value"]]):
                return entry["value"]
    value = compute()
    with contextlib.suppress(OSError, ValueError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as stream:
            stream.write(json.dumps({"sha256": digest([name, value]), "value": value}).encode())
    return value


def digest(value: Any) -> str:
    """A fingerprint of a plain value, which tells a stored copy from a damaged one."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()
