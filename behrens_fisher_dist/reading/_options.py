"""What the reader is asked for: the command's flags, which are also Python's keywords."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

_MOST_FACTORS = 3
_LISTS = "groups factors columns covariates exclude missing long range sheets"


@dataclass(frozen=True)
class ReadOptions:
    """A column is a name, or else a position from 1. An empty `log` means every variable.

    An empty `paired` pairs the values on each line of a wide table. With `repeated` the variables
    are occasions, and there need be no groups; with `ungrouped` none are looked for. With
    `only_two`, any other number of groups is an error.
    """

    group: str | None = None
    groups: tuple[str, ...] = ()
    factors: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    covariates: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()
    where: tuple[tuple[str, tuple[str, ...]], ...] = ()
    log: tuple[str, ...] | None = None
    long: tuple[str, ...] = ()
    wide: bool = False
    repeated: bool = False
    ungrouped: bool = False
    only_two: bool = False
    paired: str | None = None
    weights: str | None = None
    range: tuple[str, ...] = ()
    transpose: bool = False
    header: bool | None = None
    sheets: tuple[str, ...] = ()
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None

    @property
    def label_columns(self) -> list[str]:
        """The columns that the options use as labels."""
        tested = (name for name, _ in self.where)
        named = (self.group, *self.factors, self.paired, *tested, *self.long[:2])
        return [name for name in named if name]

    @property
    def named_columns(self) -> list[str]:
        """Every column that the options mention."""
        measured = (*self.columns, *self.covariates, *self.long[2:], *(self.log or ()))
        named = (*self.label_columns, *self.exclude, *measured, self.weights)
        return [name for name in named if name]

    def refuse_for_summaries(self, source: str, flags: Iterable[str]) -> None:
        for flag in flags:
            if getattr(self, flag) != getattr(ReadOptions, flag):
                raise ValueError(f"--{flag} needs rows of data, and {source} has only summaries")


def read_options(**given: Any) -> ReadOptions:
    """The options from flags or keywords, in any of the forms that `read_groups` documents."""
    given = {name: value for name, value in given.items() if value is not None}
    if "sheet" in given and "sheets" in given:
        raise ValueError("give either --sheet or --sheets, not both")
    if "sheet" in given:
        given["sheets"] = given.pop("sheet")
    log = given.pop("log", False)
    if log is not False:
        given["log"] = () if log is True else _texts(log)
    paired = given.pop("paired", False)
    if paired is not False:
        given["paired"] = "" if paired is True else str(paired)
    converters: dict[str, Callable[[Any], Any]] = dict.fromkeys(_LISTS.split(), _texts)
    converters |= {"group": _group, "weights": str, "where": _conditions, "delimiter": _delimiter}
    for name, convert in converters.items():
        if name in given:
            given[name] = convert(given[name])
    options = ReadOptions(**given)
    if len(options.long) not in (0, 3):
        raise ValueError(f"--long takes three columns, ID VARIABLE VALUE; got {options.long}")
    if options.wide and (options.long or options.group):
        raise ValueError("--wide takes the groups from the header; leave out --group and --long")
    if len(options.factors) > _MOST_FACTORS:
        raise ValueError(f"--factors takes one to three columns; got {len(options.factors)}")
    if options.factors and (options.group or options.wide or options.paired is not None):
        raise ValueError("--factors makes the groups; leave out --group, --wide and --paired")
    if options.paired == "" and not options.wide:
        raise ValueError(
            'name the column that identifies the pairs, as in --paired ID or paired="ID"; only '
            "with --wide can the rows be paired without one"
        )
    if options.decimal not in (None, ".", ","):
        raise ValueError(f"--decimal must be '.' or ','; got {options.decimal!r}")
    if options.header not in (None, True, False):
        raise ValueError(f"header must be True, False or None; got {options.header!r}")
    return options


def _texts(values: Any) -> tuple[str, ...]:
    single = isinstance(values, str) or not isinstance(values, Iterable)
    return tuple(map(str, [values] if single else values))


def _group(group: Any) -> str:
    names = _texts(group)
    if len(names) != 1:
        raise ValueError(
            f"group takes one column, and got {list(names)}; to cross several, use "
            f"compare_factors(frame, {list(names)}), or factors= in read_groups"
        )
    return names[0]


def _conditions(where: Any) -> tuple[tuple[str, tuple[str, ...]], ...]:
    """Each column with the values that it may have."""
    if isinstance(where, Mapping):
        return tuple((str(column), _texts(values)) for column, values in where.items())
    allowed: dict[str, tuple[str, ...]] = {}
    for condition in _texts(where):
        column, equals, value = condition.replace("==", "=", 1).partition("=")
        if not equals or not column.strip() or column.endswith(("!", "<", ">")):
            raise ValueError(f"write --where as COLUMN=VALUE; got {condition!r}")
        allowed[column.strip()] = (*allowed.get(column.strip(), ()), value)
    return tuple(allowed.items())


def _delimiter(text: str) -> str:
    character = {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)
    if len(character) != 1 or character in '"\r\n':
        raise ValueError(f"--delimiter must be one character, 'tab' or 'space'; got {text!r}")
    return character
