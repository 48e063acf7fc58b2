"""`ssrp export`."""

import argparse

from ssrp_core.base.files import sample_file, write_whole
from ssrp_core.cli.options import say
from ssrp_core.errors import InputError
from ssrp_core.io.maps.load import load_streets
from ssrp_core.io.plan_file import read_plan
from ssrp_core.model.plan import Plan
from ssrp_core.model.roster import Roster
from ssrp_core.report.export import OUTPUTS, Output, Request, everything
from ssrp_core.report.public import PUBLIC, STAFF
from ssrp_core.streets.network import Streets


def run(args: argparse.Namespace) -> None:
    """The ending of --out chooses the output."""
    output, plan = _output(args.out.suffix.lower(), args.document), read_plan(args.plan)
    against = args.against and (args.against.stem, read_plan(args.against))
    request = Request(plan, _streets(args, plan), against, args.route, args.paper)
    write_whole(args.out, output.make(request))
    for warning in request.warnings():
        say(f"Warning: {warning}")
    say(f"Wrote {args.out}. {PUBLIC if output.public else STAFF}")


def _output(ending: str, document: str | None) -> Output:
    if ending == ".zip":
        return Output("Everything", False, everything)
    for name, output in OUTPUTS.items():
        if name == f"{document or name.partition('.')[0]}{ending}":
            return output
    raise InputError(
        f"--out ends in {ending or 'nothing'}, which is no form of {document or 'an export'}. Use "
        ".zip, or the "
        f"ending (and with --document, the name) of one of: {', '.join(OUTPUTS)}."
    )


def _streets(args: argparse.Namespace, plan: Plan) -> Streets | None:
    """Exporting never downloads."""
    if args.roads:
        return load_streets(args.roads, around=Roster(plan.students, (plan.school,)))
    if (sample := load_streets(sample_file("roads.graphml.gz"))).covers(plan.school.place()):
        return sample
    if args.out.suffix.lower() in (".html", ".png", ".svg", ".pdf", ".zip"):
        say("Note: maps show the routes alone. Give --roads to draw the streets under them.")
    return None
