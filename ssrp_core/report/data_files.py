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
from ssrp_core.model import Plan
from ssrp_core.report.assumptions import vehicle_lines
from ssrp_core.report.figures import (
    Rows,
    pickup_time,
    route_rows,
    route_stop_rows,
    setting_label,
    students_by_mode,
    typed_value,
    whole_drive,
)
from ssrp_core.report.public import STAFF
from ssrp_core.settings import SPECS, settings_to_json
from ssrp_core.settings.vehicles import TAXI

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_TIMES = ("Pickup time", "First pickup", "Leaves the depot")


def student_rows(plan: Plan) -> Rows:
    """Every student once, with the roster's own columns last. It serves for a mail merge."""
    units, rows = UNITS[plan.settings.units], []
    chairs = any(student.wheelchair for student in plan.students)
    calls = {
        key: (route, stop) for route in plan.routes for stop in route.stops for key in stop.students
    }
    for s in plan.students:
        route, stop = calls.get(s.id, (None, None))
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
            f"Walk ({units.symbol})": round(s.walk_m / units.metres, 2)
            if s.mode in ("bus", "walk")
            else None,
            "Ride (min)": round(s.ride_s / 60, 1)
            if s.mode == "bus" or s.alternate == TAXI
            else None,
            "Reason": s.reason,
            "Latitude": s.lat,
            "Longitude": s.lon,
        }
        rows.append(
            row | {f"{h} (roster)" if h in row else h: cell for h, cell in s.columns.items()}
        )
    return rows


def workbook(plan: Plan) -> bytes:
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
        **students_by_mode(plan),
    }
    times = (pickup_time(plan, stop.ride_s) for route in plan.routes for stop in route.stops)
    problems: Rows = [
        {"Problem": why, "Student ID": s.id, "Name": s.name}
        for s in plan.students
        if (why := s.reason if s.mode == "unserved" else s.review)
    ]
    problems += [{"Problem": note} for note in (*plan.breaches, *plan.notes)]
    settings = settings_to_json(plan.settings)
    sheets: dict[str, Rows] = {
        "Summary": [{"Figure": label, "Value": value} for label, value in summary.items()],
        "Routes": route_rows(plan),
        "Stops": [
            row | {"Pickup time": time}
            for row, time in zip(route_stop_rows(plan), times, strict=True)
        ],
        "Students": student_rows(plan),
        "Problems": problems or [{"Problem": "None"}],
        "Settings": [
            {
                "Setting": setting_label(n, units),
                "Value": v if v == "inf" else typed_value(n, v, units),
                "Meaning": SPECS[n].help,
            }
            for n, v in settings.items()
            if n in SPECS
        ]
        + [
            {"Setting": label, "Value": name, "Meaning": words}
            for label, name, words in vehicle_lines(plan.settings)
        ],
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
        sheet.column_dimensions[top.column_letter].width = min(
            60, 3 + max(len(str(v or "")) for v in values)
        )


def geojson(plan: Plan, indices: list[int]) -> bytes:
    def feature(
        kind: str, shape: str | None, coordinates: Any, **properties: Any
    ) -> dict[str, Any]:
        geometry = shape and {"type": shape, "coordinates": coordinates}
        return {"type": "Feature", "geometry": geometry, "properties": {"kind": kind, **properties}}

    features = [
        feature(
            "school",
            "Point",
            plan.school.place()[::-1],
            name=plan.school.name,
            cost_per_day=plan.cost.total,
        )
    ]
    bus_of: dict[str, str] = {}
    for route in (plan.routes[index] for index in indices):
        path = whole_drive(route).path
        line = [point[::-1] for point in path * (1 + (len(path) == 1))]
        features.append(
            feature(
                "route",
                "LineString",
                line,
                name=route.name,
                distance_m=route.distance_m,
                ride_s=route.ride_s,
                riders=route.load,
            )
        )
        for order, stop in enumerate(route.stops, start=1):
            time, bus_of = (
                pickup_time(plan, stop.ride_s),
                bus_of | dict.fromkeys(stop.students, route.name),
            )
            features.append(
                feature(
                    "stop",
                    "Point",
                    (stop.lon, stop.lat),
                    name=stop.name,
                    route=route.name,
                    order=order,
                    pickup=time,
                    riders=len(stop.students),
                )
            )
    features += [
        feature(
            "home",
            None if s.lat is None else "Point",
            (s.lon, s.lat),
            name=s.name,
            student_id=s.id,
            mode=s.mode,
            route=bus_of.get(s.id),
            walk_m=s.walk_m,
            ride_s=s.ride_s,
            reason=s.reason,
        )
        for s in plan.students
        if s.id in bus_of or len(indices) == len(plan.routes)
    ]
    return json.dumps(
        {"type": "FeatureCollection", "description": STAFF, "features": features},
        ensure_ascii=False,
    ).encode()


def gpx(plan: Plan, indices: list[int]) -> bytes:
    def add(parent: Any, tag: str, words: str = "", at: Any = None) -> Any:
        child = ElementTree.SubElement(
            parent, tag, {"lat": f"{at[0]:.7f}", "lon": f"{at[1]:.7f}"} if at else {}
        )
        child.text = _NOT_IN_XML.sub("", words) or None
        return child

    root = ElementTree.Element(
        "gpx", version="1.1", creator="SSRP", xmlns="http://www.topografix.com/GPX/1/1"
    )
    add(metadata := add(root, "metadata"), "name", plan.school.name)
    add(metadata, "desc", STAFF)
    routes = [plan.routes[index] for index in indices]
    for route in routes:
        for number, stop in enumerate(route.stops, start=1):
            add(
                waypoint := add(root, "wpt", at=(stop.lat, stop.lon)),
                "name",
                f"{route.name}, stop {number}",
            )
            add(waypoint, "desc", f"{pickup_time(plan, stop.ride_s)} {stop.name}")
    add(add(root, "wpt", at=plan.school.place()), "name", plan.school.name)
    for route in routes:
        add(track := add(root, "trk"), "name", route.name)
        segment = add(track, "trkseg")
        for point in whole_drive(route).path:
            add(segment, "trkpt", at=point)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))
