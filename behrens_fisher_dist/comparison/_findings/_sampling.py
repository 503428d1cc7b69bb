"""What the sampler made of incomplete or heavy-tailed rows."""

from dataclasses import replace

from ..._report import Section, words
from .._analysis import Subject
from .._models._sampling import Sampling
from ._base import Finding

_MOST_NAMED, _MOST_LISTED = 3, 30
_UNMIXED = 1.02  # R-hat


class _Sampling(Finding[Subject, Sampling | None]):
    """It is read with the inputs, since the analysis needs it."""

    key = "sampling"

    def compute(self, subject: Subject) -> Sampling | None:
        every, positions, names = subject.fit.sampling, list(subject.positions), subject.data.groups
        return every and replace(
            every,
            incomplete_rows=every.incomplete_rows[positions],
            dfs=None if every.dfs is None else every.dfs[positions],
            weighed_down=tuple(row for row in every.weighed_down if row.group in names),
            skewed=tuple(name for name in every.skewed if name in names),
        )

    def cautions(self, subject: Subject) -> list[str]:
        found, cautions = self.of(subject), []
        if found and found.skewed:
            cautions.append(
                f"the rows of {words.and_list(map(words.group, found.skewed), 4)} are skewed, so "
                "the centre that --robust compares is not the mean. For positive values, try --log."
            )
        if found and found.r_hat > _UNMIXED:
            cautions.append("the sampler's chains disagree, so these figures are rough.")
        return cautions

    def facts(self, subject: Subject) -> list[tuple[str, str]]:
        found, facts = self.of(subject), []
        if found is None:
            return []
        if count := int(found.incomplete_rows.sum()):
            rows = words.counted(count, "pair" if subject.design == "paired" else "row")
            facts.append(("Gaps", f"{rows} with gaps used, taking values as missing at random."))
        if found.dfs is not None:
            facts.append(("Tails", f"{_tails(subject, found)} {_weighed_down(subject, found)}"))
        draws = f"R-hat {found.r_hat:.3f}, and {found.effective_draws:,.0f} effective draws."
        return [*facts, ("Sampler", draws)]

    def sections(self, subject: Subject) -> list[Section]:
        found = self.of(subject)
        if found is None or not found.weighed_down:
            return []
        rows = [(*row[:2], f"{row.weight:.2g}") for row in found.weighed_down[:_MOST_LISTED]]
        notes = ["A typical row has the weight 1."]
        if len(rows) < len(found.weighed_down):
            notes.append(f"These are the lightest of {len(found.weighed_down):,}; --json has all.")
        return [
            Section("Rows weighed down", rows, ("group", subject.account.unit, "weight"), notes)
        ]

    def methods(self, subject: Subject) -> list[str]:
        found, sentences = self.of(subject), []
        if found is None:
            return []
        if count := int(found.incomplete_rows.sum()):
            sentences.append(
                f"The observed values of {words.counted(count, 'incomplete row')} were used, "
                "assuming that values were missing at random."
            )
        if found.dfs is not None:
            sentences.append("Each group's degrees of freedom had a Gamma(2, 0.1) prior, above 1.")
        sentences.append(
            f"The posterior was drawn by a Markov chain sampler (R-hat at most {found.r_hat:.3f}, "
            f"and at least {found.effective_draws:,.0f} effective draws a group)."
        )
        return sentences


SAMPLING = _Sampling()


def _tails(subject: Subject, found: Sampling) -> str:
    assert found.dfs is not None
    each = zip(found.dfs, subject.data.groups, strict=True)
    dfs = words.and_list((f"{df:.3g} df in {words.group(name)}" for df, name in each), 4)
    return f"t rows, with {dfs}; over 20 is near normal."


def _weighed_down(subject: Subject, found: Sampling) -> str:
    rows = [
        f"{subject.account.unit} {row.line} ({words.group(row.group)}) to {row.weight:.2g}"
        for row in found.weighed_down
    ]
    if not rows:
        return "No row was weighed down much."
    return f"Weighed down: {words.and_list(rows, _MOST_NAMED)}."
