"""`ssrp sweep`."""

import argparse
from itertools import product

from ssrp_core.base.files import write_whole
from ssrp_core.cli.inputs import load_inputs
from ssrp_core.cli.options import read_settings, say
from ssrp_core.report.csv_text import csv_bytes
from ssrp_core.report.sweep_report import sweep_rows
from ssrp_core.studies.sweep import read_axes, sweep


def run(args: argparse.Namespace) -> None:
    """The table is written only when every point is solved."""
    settings, axes = read_settings(args), read_axes(args.vary)
    roster, _, streets = load_inputs(args, settings)
    total = len(set(product(*axes.values())))
    for points in sweep(roster, streets, settings, axes):
        say(f"Solved {len(points)} of {total}")
    write_whole(args.out, csv_bytes(sweep_rows(axes, points), mark=False))
    if short := sum(bool(point.plan.by_mode("unserved")) for point in points):
        say(f"{short} of the points leave students unserved: see the column `unserved`.")
