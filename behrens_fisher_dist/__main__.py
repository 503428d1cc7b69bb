"""python -m behrens_fisher_dist is the behrens-fisher command."""

import sys

from ._cli import main

if __name__ == "__main__":
    sys.exit(main())
