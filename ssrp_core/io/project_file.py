"""The project file: a zip of JSON and NumPy arrays, with no pickle. See docs/reference.md."""

import io
import json
import zipfile
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field

from pydantic import TypeAdapter

from ssrp_core.base.files import Source, read_source
from ssrp_core.base.limits import DAMAGED_ARCHIVE, open_zip
from ssrp_core.errors import InputError
from ssrp_core.io.fleet_file import fleet_from_json, fleet_to_json
from ssrp_core.io.plan_file import plan_from_json, plan_to_json
from ssrp_core.io.sentences import with_findings, with_sentences
from ssrp_core.model.assignment import Locks
from ssrp_core.model.fleet import Fleet
from ssrp_core.model.plan import Plan
from ssrp_core.model.roster import Roster
from ssrp_core.settings.whole import Settings, field_values, settings_to_json
from ssrp_core.streets.network import Streets

FORMAT_VERSION = 1


@dataclass(frozen=True, kw_only=True)
class Project:
    """All of a planner's work, with the streets, so that it opens anywhere."""

    roster: Roster
    streets: Streets
    settings: Settings
    school: str
    source: str | None = None  # the roster's file; None for the sample
    plan: Plan | None = None
    scenarios: Mapping[str, Plan] = field(default_factory=dict)
    locks: Locks = field(default_factory=Locks)
    fleet: Fleet | None = None


def project_bytes(project: Project) -> bytes:
    """It holds children's homes."""
    document = {
        "format_version": FORMAT_VERSION,
        "source": project.source,
        "school": project.school,
        "settings": settings_to_json(project.settings),
        "locks": {kind: sorted(keys) for kind, keys in asdict(project.locks).items()},
        "roster": with_sentences(project.roster),
        "plan": project.plan and plan_to_json(project.plan),
        "scenarios": [{"name": n, "plan": plan_to_json(p)} for n, p in project.scenarios.items()],
        "fleet": project.fleet and fleet_to_json(project.fleet),
    }
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("project.json", json.dumps(document, ensure_ascii=False, allow_nan=False))
        archive.writestr("streets.npz", project.streets.to_bytes(), zipfile.ZIP_STORED)
    return data.getvalue()


def read_project(source: Source) -> Project:
    """One saved by this or any earlier release."""
    file = read_source(source)
    if (
        not file.data.startswith(b"PK")
        or "project.json" not in (archive := open_zip(file.name, file.data)).namelist()
    ):
        raise InputError(f"{file.name} is not a project file. Choose a .ssrp file that SSRP saved.")
    try:
        document = json.loads(archive.read("project.json"))
        if document["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{file.name} comes from a newer release (format {document['format_version']}). "
                "Upgrade SSRP."
            )
        open_zip(file.name, streets := archive.read("streets.npz"))
        roster = TypeAdapter(Roster).validate_python(with_findings(document["roster"]))
        return Project(
            roster=roster,
            locks=TypeAdapter(Locks).validate_python(document.get("locks", {})),
            streets=Streets.from_bytes(streets),
            settings=Settings(**field_values(document["settings"])),
            school=roster.school(document["school"]).name,
            source=document["source"] and str(document["source"]),
            plan=document["plan"] and plan_from_json(document["plan"], file.name),
            scenarios={
                str(s["name"]): plan_from_json(s["plan"], file.name) for s in document["scenarios"]
            },
            fleet=document.get("fleet") and fleet_from_json(document["fleet"], file.name),
        )
    except (*DAMAGED_ARCHIVE, LookupError, ValueError, TypeError, AttributeError) as error:
        cause = str(error).splitlines()[0][:120] if str(error) else type(error).__name__
        raise InputError(f"{file.name} is damaged ({cause}). Open another copy of it.") from error
