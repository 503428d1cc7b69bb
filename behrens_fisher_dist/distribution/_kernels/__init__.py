"""The compiled code of the laws, written in `_lanes`. Editing any of it compiles it all anew.

- `_density.py`: the mixture's density, and where a ray crosses a contour. Start here
- `_one_law.py`: those for one law's points and rays
- `_stack_density.py`, `_stack_outside.py`, `_stack_radii.py`: the same for many laws at once
- `_full_sums.py`: the density of a mixture whose components share no axes
"""
