"""A simulated share as it is printed."""


def with_error(share: float, error: float) -> str:
    """To four places. The error is never shown as zero, which would claim an exact answer."""
    return f"{share:.4f} ± {max(error, 1e-4):.4f}"
