"""Simulated data. Start with `_sample.py`, the truth and its normal replicates.

- `_linear.py`, `_diagonalise.py`, `_eigenvectors.py`: diagonalising them
- `_population.py`, `_rows.py`: populations that are not normal, and their replicates
- `_grid.py`: sets of roots that stand for all truths
"""
