"""A plan as data: a workbook, a mail-merge table, GeoJSON and GPX. All are for staff."""

import datetime
import io
import json
import re
from typing import Any
from xml.etree import ElementTree

from openpyxl import Workbook
from openpyxl.styles import Font, PatternFill

from ssrp_core.base.units import UNITS
from ssrp_core.model.plan import Plan
from ssrp_core.report import figures
from ssrp_core.report.assumptions import vehicle_lines
from ssrp_core.report.figures import Rows, pickup_time, setting_label, typed_value, whole_drive
from ssrp_core.report.public import STAFF
from ssrp_core.report.safety_review import safety_sheet
from ssrp_core.settings.vehicles import TAXI
from ssrp_core.settings.whole import SPECS, settings_to_json

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_TIMES = ("Pickup time", "First pickup", "Leaves the depot")
_GPX = "http://www.topografix.com/GPX/1/1"


def student_rows(plan: Plan) -> Rows:
    """Every student once, with the roster's own columns last. It serves for a mail merge."""
    units, rows = UNITS[plan.settings.units], []
    chairs = any(student.wheelchair for student in plan.students)
    calls = {key: (r, stop) for r in plan.routes for stop in r.stops for key in stop.students}
    for s in plan.students:
        route, stop = calls.get(s.id, (None, None))
        walks, rides = s.mode in ("bus", "walk"), s.mode == "bus" or s.alternate == TAXI
        row = {
            "Student ID": s.id,
            "Name": s.name,
            "School": plan.school.name,
            "Mode": s.mode,
            **({"Alternate mode": s.alternate} if plan.settings.alternate_modes else {}),
            **({"Wheelchair": "yes" if s.wheelchair else None} if chairs else {}),
            "Bus": route and route.name,
            "Stop": stop and stop.name,
            "Pickup time": stop and pickup_time(plan, stop.ride_s),
            f"Walk ({units.symbol})": round(s.walk_m / units.metres, 2) if walks else None,
            "Ride (min)": round(s.ride_s / 60, 1) if rides else None,
            "Reason": s.reason,
            "Latitude": s.lat,
            "Longitude": s.lon,
        }
        own = {f"{h} (roster)" if h in row else h: cell for h, cell in s.columns.items()}
        rows.append(row | own)
    return rows


def workbook(plan: Plan) -> bytes:
    """An XLSX file in which no text is taken for a formula."""
    units = UNITS[plan.settings.units]
    summary = {
        "Audience": STAFF,
        "School": plan.school.name,
        "Cost a day ($)": round(plan.cost.total, 2),
        "Cost a year ($)": round(plan.cost_per_year, 2),
        "Buses": len(plan.routes),
        units.plural.capitalize(): round(plan.distance_m / units.metres, 2),
        "Longest ride (min)": round(plan.longest_ride_s / 60, 1),
        "Mean ride (min)": round(plan.mean_ride_s / 60, 1),
        f"Mean walk ({units.symbol})": round(plan.mean_walk_m / units.metres, 2),
        "Students": len(plan.students),
        **figures.students_by_mode(plan),
    }
    times = (pickup_time(plan, stop.ride_s) for route in plan.routes for stop in route.stops)
    problems: Rows = [
        {"Problem": why, "Student ID": s.id, "Name": s.name}
        for s in plan.students
        if (why := s.reason if s.mode == "unserved" else s.review)
    ]
    problems += [{"Problem": note} for note in (*plan.breaches, *plan.notes)]
    settings = [
        (setting_label(n, units), v if v == "inf" else typed_value(n, v, units), SPECS[n].help)
        for n, v in settings_to_json(plan.settings).items()
        if n in SPECS
    ]
    settings += vehicle_lines(plan.settings)
    stops = zip(figures.route_stop_rows(plan), times, strict=True)
    sheets: dict[str, Rows] = {
        "Summary": [{"Figure": label, "Value": value} for label, value in summary.items()],
        "Routes": figures.route_rows(plan),
        "Stops": [row | {"Pickup time": time} for row, time in stops],
        "Students": student_rows(plan),
        "Problems": problems or [{"Problem": "None"}],
        "Safety": safety_sheet(plan),
        "Settings": [{"Setting": s, "Value": v, "Meaning": words} for s, v, words in settings],
    }
    book, data = Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        _fill(book.create_sheet(name), rows or [{name: "None"}])
    book.save(data)
    return data.getvalue()


def _fill(sheet: Any, rows: Rows) -> None:
    sheet.freeze_panes, sheet.oddFooter.left.text = "A2", STAFF
    for column, header in enumerate(dict.fromkeys(key for row in rows for key in row), start=1):
        values = [header, *(row.get(header) for row in rows)]
        for number, value in enumerate(values, start=1):
            cell = sheet.cell(number, column)
            if value and number > 1 and header in _TIMES:
                cell.value, cell.number_format = datetime.time.fromisoformat(value), "hh:mm"
            elif isinstance(value, str):
                cell.value = _NOT_IN_XML.sub("", value)
                cell.data_type = "s"  # openpyxl would take a leading "=" for a formula
            else:
                cell.value = value
        top = sheet.cell(1, column)
        top.font, top.fill = Font(bold=True), PatternFill("solid", "EEF1F4")
        widest = max(len(str(value or "")) for value in values)
        sheet.column_dimensions[top.column_letter].width = min(60, 3 + widest)


def geojson(plan: Plan, indices: list[int]) -> bytes:
    """The school, these routes and their riders' homes; with every route, every home."""
    features, school, bus_of = [], plan.school, dict[str, str]()

    def add(kind: str, shape: str | None, coordinates: Any, **properties: Any) -> None:
        geometry = shape and {"type": shape, "coordinates": coordinates}
        properties = {"kind": kind, **properties}
        features.append({"type": "Feature", "geometry": geometry, "properties": properties})

    add("school", "Point", school.place()[::-1], name=school.name, cost_per_day=plan.cost.total)
    for route in (plan.routes[index] for index in indices):
        path = whole_drive(route).path
        line = [point[::-1] for point in path * (1 + (len(path) == 1))]
        drive = {"distance_m": route.distance_m, "ride_s": route.ride_s, "riders": route.load}
        add("route", "LineString", line, name=route.name, **drive)
        for order, stop in enumerate(route.stops, start=1):
            bus_of |= dict.fromkeys(stop.students, route.name)
            call = {"route": route.name, "order": order, "pickup": pickup_time(plan, stop.ride_s)}
            at = stop.lon, stop.lat
            add("stop", "Point", at, name=stop.name, **call, riders=len(stop.students))
    for s in plan.students:
        if s.id in bus_of or len(indices) == len(plan.routes):
            who = {"name": s.name, "student_id": s.id, "mode": s.mode, "route": bus_of.get(s.id)}
            journey = {"walk_m": s.walk_m, "ride_s": s.ride_s, "reason": s.reason}
            add("home", None if s.lat is None else "Point", (s.lon, s.lat), **who, **journey)
    collection = {"type": "FeatureCollection", "description": STAFF, "features": features}
    return json.dumps(collection, ensure_ascii=False).encode()


def gpx(plan: Plan, indices: list[int]) -> bytes:
    """A waypoint for each stop and a track for each of these routes, from the depot if any."""

    def add(parent: Any, tag: str, words: str = "", at: Any = None) -> Any:
        place = {"lat": f"{at[0]:.7f}", "lon": f"{at[1]:.7f}"} if at else {}
        child = ElementTree.SubElement(parent, tag, place)
        child.text = _NOT_IN_XML.sub("", words) or None
        return child

    root = ElementTree.Element("gpx", version="1.1", creator="SSRP", xmlns=_GPX)
    add(metadata := add(root, "metadata"), "name", plan.school.name)
    add(metadata, "desc", STAFF)
    routes = [plan.routes[index] for index in indices]
    for route in routes:
        for number, stop in enumerate(route.stops, start=1):
            waypoint = add(root, "wpt", at=(stop.lat, stop.lon))
            add(waypoint, "name", f"{route.name}, stop {number}")
            add(waypoint, "desc", f"{pickup_time(plan, stop.ride_s)} {stop.name}")
    add(add(root, "wpt", at=plan.school.place()), "name", plan.school.name)
    for route in routes:
        add(track := add(root, "trk"), "name", route.name)
        segment = add(track, "trkseg")
        for point in whole_drive(route).path:
            add(segment, "trkpt", at=point)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))
