"""What every finding tells of itself: how it is computed, how it is saved, and its words."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, Generic, TypeVar, cast

import numpy as np

from ..._core import Stored, schema
from ..._report import Section
from .._analysis import Subject

Of = TypeVar("Of", bound=Subject)
Value = TypeVar("Value")


class Finding(ABC, Generic[Of, Value]):
    """Something that is found of a subject. As an attribute of a result, it gives its value.

    `key` names it in the JSON, and `reader` is its schema. A finding that has no reader is
    saved only for other programs, and is computed again. A `lazy` one waits until it is asked for,
    and so it does in a saved result that lacks it.
    """

    key: ClassVar[str]
    reader: ClassVar[schema.Reader | None] = None
    lazy: ClassVar[bool] = False

    @abstractmethod
    def compute(self, subject: Of) -> Value: ...

    def of(self, subject: Of) -> Value:
        """Its value, which is computed once."""
        if self.key not in subject.found:
            subject.found[self.key] = self.compute(subject)
        return cast(Value, subject.found[self.key])

    def __get__(self, result: Any, _: type) -> Value:
        if result is None:
            return cast(Value, self)
        value = self.of(result._subject)  # noqa: SLF001 (it is an attribute of that result)
        if isinstance(value, np.ndarray):
            value.flags.writeable = False
        return value

    def write(self, subject: Of) -> dict[str, Any]:
        """Its keys of the JSON."""
        return {self.key: self.of(subject)}

    def read(self, saved: Stored, subject: Of) -> None:
        """Take its value from those keys."""
        if reader := type(self).reader:
            subject.found[self.key] = reader(saved[self.key], sizes_of(subject))

    def restore(self, saved: Stored, subject: Of) -> None:
        if self.key in saved or not self.lazy:
            self.read(saved, subject)

    def answers(self, subject: Of) -> list[str]:
        """Sentences for the head of the report. The first of all is its headline."""
        return []

    def cautions(self, subject: Of) -> list[str]:
        """Reasons to doubt the answer, each with a remedy."""
        return []

    def tables(self, subject: Of) -> list[Section]:
        """Its part of the brief report, under the head."""
        return []

    def facts(self, subject: Of) -> list[tuple[str, str]]:
        """Labelled lines for the foot of the brief report."""
        return []

    def sections(self, subject: Of) -> list[Section]:
        """What it adds in the full report."""
        return []

    def methods(self, subject: Of) -> list[str]:
        """Its sentences for the methods paragraph."""
        return []


def sizes_of(subject: Subject) -> schema.Sizes:
    """The sizes that a finding's schema may name."""
    return {"k": subject.dim, "groups": len(subject.summaries)}
