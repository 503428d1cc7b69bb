"""The flags of behrens-fisher plan."""

from typing import Any

from ._shared_flags import NUMBERS, add_output_options, add_reading_options, matrix


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "plan",
        help="find how many rows to collect",
        description="Find the smallest two groups at which a method detects a difference with the "
        "wanted power, from their covariances or from a pilot study.",
    )
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="a pilot's data or summaries, in one file or two, whose covariances to use",
    )
    add = parser.add_argument_group("the plan").add_argument
    add("--cov1", type=matrix, metavar="ROWS", help="group 1's covariance, as '5,-3;-3,2'")
    add("--cov2", type=matrix, metavar="ROWS", help="group 2's covariance")
    add(
        "--difference",
        **NUMBERS,
        help="the difference to detect, one number a variable (default: the pilot's own)",
    )
    add("--power", type=float, default=0.8, help="the chance of detecting it (default: 0.8)")
    add("--prob", type=float, default=0.95, help="the level of the region (default: 0.95)")
    add(
        "--method",
        default="krishnamoorthy-yu",
        metavar="NAME",
        help="a test, a prior or matched (default: krishnamoorthy-yu)",
    )
    add("--matched", nargs=0, const="matched", dest="method", help="the same as --method matched")
    add("--ratio", type=float, default=1.0, help="n2 over n1 (default: 1)")
    add(
        "--paired",
        nargs="?",
        const=True,
        metavar="ID",
        help="count pairs: --cov1 is then the covariance of their differences, and a pilot's rows "
        "are paired by this column, or with --wide and no ID by line",
    )
    add("--seed", type=int, help="another seed for the simulation")
    add("--quiet", action="store_true", help="show no progress")
    add_reading_options(parser)
    add_output_options(parser)
