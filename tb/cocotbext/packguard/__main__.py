"""`python -m cocotbext.packguard` is the `packguard` command."""

import sys

from ._cli import main

sys.exit(main())
