"""Pictures. Each function draws on `ax`, or on a new figure, and returns the axes.

Colours are safe for colour-blind readers and are always doubled by a line style, a marker or a
number. Nothing here changes Matplotlib's settings. Start with `_regions.py`.

- `_regions.py`: regions in the plane, and corner plots
- `_densities.py`: densities and intervals
- `_coverage.py`, `_power.py`: studies and maps, and the power curve of a plan
- `_groups.py`: several groups
- `_figures.py`: the picture that suits a result, and saving it
- `_report.py`: the pictures of an HTML report, with their captions
- `_style.py`: colours, line styles, and text that is only ever text
"""

from ._coverage import calibration, coverage_map
from ._densities import density, intervals, squared_radius
from ._figures import comparison, save
from ._power import power_curve
from ._regions import corner, overlay, regions

__all__ = [
    "calibration",
    "comparison",
    "corner",
    "coverage_map",
    "density",
    "intervals",
    "overlay",
    "power_curve",
    "regions",
    "save",
    "squared_radius",
]

# For the other packages:
# isort: split
from ._figures import figure_of, require_picture_path
from ._report import report_figures
