"""`ssrp evaluate`."""

import argparse

from ssrp_core.cli.inputs import load_inputs
from ssrp_core.cli.options import read_settings
from ssrp_core.cli.solve_command import deliver
from ssrp_core.io.current_routes import read_current_routes
from ssrp_core.studies.evaluate import evaluate


def run(args: argparse.Namespace) -> None:
    """Measure the routes of --routes. A broken limit is listed, and is no error."""
    settings = read_settings(args)
    roster, school, streets = load_inputs(args, settings)
    ids = {student.id for student in roster.students}
    given = read_current_routes(
        args.routes,
        school.name,
        ids,
        sheet=args.routes_sheet,
        columns=dict(args.routes_column),
        direction=settings.direction,
    )
    deliver(evaluate(roster, streets, settings, given), args.out)
