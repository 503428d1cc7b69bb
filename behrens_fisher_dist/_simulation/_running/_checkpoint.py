"""Checkpoints: the tallies so far, in one JSON file that is replaced atomically."""

import json
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..._core import __version__, files
from .._experiments._base import Tally

_FORMAT = "behrens-fisher-checkpoint"
_VERSION = 1
_FIRST_RELEASE = "0.1.0"  # which did not record its number
_SECONDS_BETWEEN_SAVES = 0.25
_MAX_BYTES = 2**28


class Stage(NamedTuple):
    """How many chunks are done, counting through the experiments in order, and their tallies."""

    chunks: int = 0
    tallies: tuple[Tally, ...] = ()


class Checkpoint:
    """The state of a run: its seed and its stages.

    Without a path it lives in memory only. A run that was given no seed takes the stored one.
    `outdated` names the methods whose stored counts are from another revision of them, and
    `release` is the one that last wrote the file.
    """

    def __init__(
        self, path: files.PathLike | None, study: dict[str, Any], seed: int | None
    ) -> None:
        self.path = None if path is None else files.require_writable(path)
        self.study = study
        self.seed = int(np.random.default_rng().integers(2**53)) if seed is None else seed
        self.stages: dict[str, Stage] = {}
        self.outdated: list[str] = []
        self.release = __version__
        self._given_seed, self._next_save = seed, 0.0

    @contextmanager
    def opened(self) -> Iterator[None]:
        """Lock the file, and take up what it holds."""
        if self.path is None:
            yield
            return
        with files.locked(self.path):
            if self.path.exists():
                self._resume(_read(self.path))
            yield

    def restart(self) -> None:
        self.stages, self.outdated = {}, []

    def add(self, name: str, experiment: int, tally: Tally) -> None:
        """Count one more chunk, in a single assignment so that Ctrl-C cannot split it."""
        chunks, tallies = self.stages.get(name, Stage())
        if experiment < len(tallies):
            tally = {key: value + tallies[experiment][key] for key, value in tally.items()}
        self.stages[name] = Stage(chunks + 1, (*tallies[:experiment], tally))

    def save(self, *, force: bool = False) -> None:
        if self.path is None or (time.monotonic() < self._next_save and not force):
            return
        started = time.monotonic()
        stages = {
            name: {
                "chunks": stage.chunks,
                "tallies": [{k: v.tolist() for k, v in t.items()} for t in stage.tallies],
            }
            for name, stage in self.stages.items()
        }
        state = {"study": self.study, "seed": self.seed, "stages": stages}
        contents = {
            "format": _FORMAT,
            "format_version": _VERSION,
            "package_version": __version__,
            "sha256": files.digest(state),
            **state,
        }
        with files.replacing(self.path) as stream:
            stream.write(json.dumps(contents).encode())
        # However slow the disk, saving takes at most a twentieth of the time.
        self._next_save = started + max(_SECONDS_BETWEEN_SAVES, 20 * (time.monotonic() - started))

    def _resume(self, state: dict[str, Any]) -> None:
        changed = [key for key in _differing(self.study, state["study"]) if key != "revisions"]
        if self._given_seed not in (None, state["seed"]):
            changed.append("seed")
        if changed:
            raise ValueError(
                f"the checkpoint {self.path} belongs to another study (it differs in "
                f"{', '.join(changed)}) and was left as it is; rerun with its settings, or choose "
                "another path"
            )
        self.seed, self.release = state["seed"], state["release"]
        self.outdated = _differing(*(s.get("revisions", {}) for s in (self.study, state["study"])))
        for name, stage in state["stages"].items():
            tallies = ({k: np.array(v) for k, v in t.items()} for t in stage["tallies"])
            self.stages[name] = Stage(stage["chunks"], tuple(tallies))


def _read(path: Path) -> dict[str, Any]:
    damaged = ValueError(
        f"{path} is damaged or is not a checkpoint, and was left as it is; "
        "remove it to start afresh, or choose another path"
    )
    if path.stat().st_size > _MAX_BYTES:
        raise damaged
    try:
        contents = json.loads(path.read_bytes())
        known, version = contents["format"] == _FORMAT, int(contents["format_version"])
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
        raise damaged from None
    if known and version > _VERSION:
        raise ValueError(
            f"the checkpoint {path} has format version {version}, from a later release, and was "
            "left as it is; upgrade behrens_fisher_dist to resume it"
        )
    state = {key: contents.get(key) for key in ("study", "seed", "stages")}
    if not known or version != _VERSION or contents.get("sha256") != files.digest(state):
        raise damaged
    return state | {"release": contents.get("package_version", _FIRST_RELEASE)}


def _differing(ours: dict[str, Any], theirs: dict[str, Any]) -> list[str]:
    return [key for key in ours | theirs if ours.get(key) != theirs.get(key)]
