"""What is found of a comparison, one finding a file. Start with `_base.py`.

- `_verdict.py`, `_verdict_table.py`: the best answer, what it rests on, and its numbers as text
- `_answer.py`, `_group_answer.py`: that answer in words, for one contrast and for several
- `_contrast_answer.py`, `_effects.py`: the same for any weights, and for crossed factors
- `_data.py`: the groups, and what was left out
- `_covariates.py`, `_sampling.py`: where groups were compared, and what the sampler did
- `_posterior.py`: the posterior, its contour probability and its marginal intervals
- `_region.py`, `_region_kinds.py`: the region and its extent; credible and matched regions
- `_separation.py`, `_equivalence.py`: the combination that differs, and whether it matters
- `_effect_size.py`, `_mahalanobis.py`: how large the differences are
- `_means.py`: each group's own intervals, for pictures
- `_prior_share.py`: what an informative prior adds
- `_checks.py`, `_remedies.py`: whether the rows look normal, and what helps if not
- `_tests.py`, `_one_way.py`, `_box.py`, with `_test_choice.py`: the classical tests
- `_pairs.py`: the pairs of several groups
"""
