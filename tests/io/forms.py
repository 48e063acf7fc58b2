"""One roster, written in every form that the reader takes."""

import csv
import io
import zipfile
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import xlwt

from tests.town import at

HEADERS = {
    "id": ["Student ID", "STUDENT_ID", "pupil no.", "StudentNumber", "Studnet ID"],
    "name": ["Name", "Student Name", " full  name "],
    "lat": ["Latitude", "LAT", "home_lat", "Lattitude", "Y"],
    "lon": ["Longitude", "lng", "HomeLongitude", "Longtitude", "X"],
    "walk": ["Max walk (m)", "MAX_WALK_M", "Walking limit in metres"],
    "door": ["Pickup", "Pickup Type", "Door-to-door?"],
    "school": ["School", "ASSIGNED SCHOOL", "Scool name"],
    "school_lat": ["School lat", "school_latitude"],
    "school_lon": ["School lon", "SchoolLong"],
    "grade": ["Grade"],
}
NAMES = ["Simulated Zoë", 'Simulated "Q", Jr', "Simulated; O'Ñ", "NA", "Total"]
DELIMITED = [
    f"{encoding}|{delimiter}|{ending}"
    for encoding, delimiter, ending in [
        ("utf-8", ",", "\n"), ("utf-8-sig", ",", "\r\n"), ("utf-16", "\t", "\r\n"),
        ("utf-16-be", ";", "\n"), ("cp1252", ";", "\r\n"), ("utf-8", "\t", "\r"),
    ]
]  # fmt: skip
GEO = ["geojson|4326", "geojson|32618", "gpkg|2263", "shp|3857"]
FORMS = [*DELIMITED, "xlsx", "xls", "ods", *GEO]


def random_records(seed, count=12):
    random = np.random.default_rng(seed)
    return [
        {
            "id": f"{number:04}",
            "name": NAMES[random.integers(len(NAMES))],
            **dict(
                zip(("lat", "lon"), np.round(at(*random.uniform(0, 7, 2)), 6).tolist(), strict=True)
            ),
            "walk": [None, 150.5, 400.0][random.integers(3)],
            "door": bool(random.random() < 0.2),
            "school": "École Elm",
            "school_lat": at(0, 0)[0],
            "school_lon": at(0, 0)[1],
            "grade": str(random.integers(1, 6)),
        }
        for number in range(count)
    ]


def essentials(roster):
    """What must not depend on the form: all but row numbers and the last digits of a projection."""
    return roster.schools, [
        replace(s, row=None, lat=round(s.lat, 7), lon=round(s.lon, 7)) for s in roster.students
    ]


def write(records, form, folder, seed=0):
    random = np.random.default_rng(seed)

    def one_of(options):
        return options[random.integers(len(options))]

    yes, no = one_of([("d2d", "corner"), ("Yes", "No"), ("Curb to curb", ""), ("DOOR", "stop")])
    records = [record | {"door": yes if record["door"] else no} for record in records]
    if form in GEO:
        return _write_geo(records, *form.split("|"), folder)
    roles = random.permutation(list(HEADERS))
    rows = [
        [one_of(HEADERS[role]) for role in roles],
        *([r[role] for role in roles] for r in records),
    ]
    if random.random() < 0.5:
        rows = [["Bus riders, autumn"], [], *rows[:3], [], *rows[3:], [], ["Total", len(records)]]
    if random.random() < 0.5:
        rows = [[None, *row] for row in rows]
    return (_write_text if "|" in form else _write_book)(rows, form, folder)


def _write_text(rows, form, folder):
    encoding, delimiter, ending = form.split("|")
    if delimiter == ";":
        rows = [
            [str(c).replace(".", ",") if isinstance(c, float) else c for c in row] for row in rows
        ]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=ending).writerows(rows)
    (folder / "roster.txt").write_bytes(text.getvalue().encode(encoding))
    return folder / "roster.txt"


def _write_book(rows, form, folder):
    path, sheets = folder / f"roster.{form}", {"Read me": [["Exported on Monday"]], "Data": rows}
    if form == "xls":
        book = xlwt.Workbook()
        for name, cells in sheets.items():
            sheet = book.add_sheet(name)
            for r, row in enumerate(cells):
                for c, cell in enumerate(row):
                    sheet.write(r, c, cell)
        book.save(path)
    else:
        with pd.ExcelWriter(path) as book:
            for name, cells in sheets.items():
                pd.DataFrame(map(dict, map(enumerate, cells))).to_excel(
                    book, sheet_name=name, header=False, index=False
                )
    return path


def _write_geo(records, kind, crs, folder):
    table = pd.DataFrame(records).rename(columns={"walk": "max_walk_m", "grade": "Grade"})
    points = gpd.points_from_xy(table.pop("lon"), table.pop("lat"))
    gpd.GeoDataFrame(table, geometry=points, crs=4326).to_crs(int(crs)).to_file(
        folder / f"homes.{kind}"
    )
    if kind != "shp":
        return folder / f"homes.{kind}"
    with zipfile.ZipFile(folder / "roster.zip", "w") as archive:
        archive.writestr("__MACOSX/export/._homes.shp", "")
        for part in folder.glob("homes.*"):
            archive.write(part, f"export/{part.name}")
    return folder / "roster.zip"
