"""Matching the names that users type with those in their files, and what names suggest."""

import re
import unicodedata
from collections.abc import Sequence

from .._report import listing

# These match folded names.
_GROUP_NAME = re.compile(
    r"(group|grp|gruppe|groupe|grupo|treatment|trt|condition|class|category|species|genotype"
    r"|strain|arm|cohort|population|label)([ ._-]?(id|no\.?|nr\.?|number|code|name))?"
)
_GROUP_LABEL = re.compile(
    r"control|ctr?l|treated|treatment|trt|placebo|drug|before|after|pre|post|(fe)?male|ko|wt"
    r"|vehicle|sham|(grp|group)[ _]?\w"
)
_ID_NAME = re.compile(
    r".*[ ._-](id|identifier)|identifier|id[ ._-].*|unnamed: \d+|\.\.\.\d+|#|__index_level_\d+__"
    r"|(row|case|obs|observation|record|sample|subject|specimen|patient|participant|individual"
    r"|animal|replicate|rep|serial|tag)[ ._-]?(id|no\.?|nr\.?|num|number|names?|#)?|no\.|nr\.?|idx"
    r"|u?subj[ ._-]?(id|no\.?|nr\.?|num)?|(mouse|rat|pat|pt|person|student|donor|volunteer"
    r"|respondent|ear ?tag)[ ._-]?(id|no\.?|nr\.?|num|number|#)|seqn"
    r"|([prsu]|sub|part|resp|study|fish|bird|plant|tree|child|user|hh|cage|plot)id"
)
# These also name measurements: nitric oxide, an inner diameter, a refractive index.
AMBIGUOUS_ID_NAME = re.compile(r"id|no|index")
# These also name counts, as SeedNo and "leaf number" do. Most words in -id are no identifiers.
MAYBE_ID_NAME = re.compile(
    r"[a-z](No|Nr|Num)$|(?i:[ ._-](no|nr|num|number)\.?$|code$|(?<!ac|ip|lu|ol|ro|no|lo|br|um)id$"
    r"|^(mouse|rat|fish|bird|plant|person|student|donor|key|plot|cage)$)"
)


def tidy(text: str) -> str:
    """A name without stray or invisible spaces."""
    return " ".join(
        unicodedata.normalize("NFC", text).replace("\u200b", "").replace("\ufeff", "").split()
    )


def folded(text: str) -> str:
    """The form in which names are compared: without letter case, and with 1.0 as 1."""
    return plain(text).casefold()


def plain(text: str) -> str:
    """As `folded`, for when letter case counts."""
    text = tidy(text)
    return re.sub(r"^(-?\d+)[.,]00?$", r"\1", text) if text.endswith("0") else text


def names_groups(name: str) -> bool:
    """Whether this is a usual name for a column of groups, as Treatment is."""
    return bool(_GROUP_NAME.fullmatch(folded(name)))


def is_group_label(name: str) -> bool:
    """Whether this is a usual name for one group, as Control is."""
    return bool(_GROUP_LABEL.fullmatch(folded(name)))


def names_identifier(name: str) -> bool:
    """Whether a column's name alone says that it tells the rows apart, as fish_id does."""
    return bool(_ID_NAME.fullmatch(folded(name)) or re.search("[a-z]I[Dd]$", name))


def may_name_identifier(name: str) -> bool:
    return names_identifier(name) or bool(AMBIGUOUS_ID_NAME.fullmatch(folded(name)))


def matches(wanted: str, names: Sequence[str]) -> list[int]:
    """Where a name that the user typed is. Letter case matters only to break a tie."""
    for form in (tidy, plain, folded):
        if found := [i for i, name in enumerate(names) if form(name) == form(wanted)]:
            return found
    return []


def find(wanted: str, names: Sequence[str], what: str, source: str) -> int:
    found = matches(wanted, names)
    if not found:
        raise ValueError(f"{source} has no {what} {wanted!r}; it has: {listing(names)}")
    if len(found) > 1:
        raise ValueError(f"{source} has more than one {what} named {wanted!r}; rename one of them")
    return found[0]


def find_all(wanted: Sequence[str], names: Sequence[str], what: str, source: str) -> list[int]:
    found = [find(name, names, what, source) for name in wanted]
    require_once(found, wanted, what)
    return found


def require_once(found: Sequence[object], wanted: Sequence[str], what: str) -> None:
    if len(set(found)) < len(found):
        raise ValueError(f"the same {what} is named twice in: {listing(wanted)}")


def require_two(names: Sequence[str], source: str) -> None:
    if len(names) > 2:
        raise ValueError(
            f"{source} has {len(names)} groups: {listing(names)}; choose two with --groups A B"
        )
    if len(names) < 2:
        raise ValueError(
            f"{source} has {'only the group ' + names[0] if names else 'no group with data'}, "
            "and two are needed; check --group, or give one file for each group"
        )
