"""`python -m cocotbext.packguard` is the `packguard` command."""

import sys

from ._cli import script

sys.exit(script())
