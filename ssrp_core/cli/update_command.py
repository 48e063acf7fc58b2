"""`ssrp update`: `ssrp solve --keep-close`, with no change worth its price unless one is given."""

import argparse
import math

from ssrp_core.cli.solve_command import keep_close


def run(args: argparse.Namespace) -> None:
    """Under the old plan's settings, unless flags change them."""
    keep_close(args, args.plan, math.inf if getattr(args, "change-cost") is None else None)
