"""KML and KMZ. A placemark is a row. No entity is expanded, and no link is followed."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from html.parser import HTMLParser
from typing import NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import geopandas as gpd
import shapely

from ssrp_core.base.limits import MOST_CELLS, MOST_STUDENTS, too_many_students
from ssrp_core.errors import InputError
from ssrp_core.io.tables.geo_files import features_sheet
from ssrp_core.io.tables.sheet import Sheet
from ssrp_core.model.findings import finding

_EVERY_FOLDER = "All folders"
_MOST_ELEMENTS = MOST_CELLS // 10  # of one placemark


class _Placemark(NamedTuple):
    folders: tuple[str, ...]
    cells: dict[str, str]
    shape: shapely.Geometry | None


def is_kml(text: str) -> bool:
    """Judged by its first element."""
    opening = re.sub(r"<!--.*?-->", "", text[:8192], flags=re.DOTALL)
    first = re.search(r"<(?:\w+:)?(\w+)", opening)
    return bool(first and first[1] in ("kml", "Document", "Folder"))


def read_kml(name: str, documents: Iterable[str]) -> list[Sheet]:
    """A sheet for each folder that has placemarks, and one of them all if there are several."""
    reader = _Reader(name)
    for text in documents:
        reader.read(text)
    if not reader.placemarks:
        cause = (
            "only links to a map that is kept elsewhere" if reader.links else "has no placemarks"
        )
        raise InputError(
            f"{name} {cause}. Export the layer itself; in Google My Maps, leave “Keep data up to "
            "date” unticked."
        )
    by_folder = defaultdict(list)
    for mark in reader.placemarks:
        by_folder[" / ".join(filter(None, mark.folders))].append(mark)
    if len(by_folder) == 1:
        layers = {"": reader.placemarks}
    else:
        layers = {folder or "No folder": marks for folder, marks in by_folder.items()}
        layers[_EVERY_FOLDER] = [
            mark._replace(cells={**mark.cells, "Folder": mark.cells.get("Folder", folder)})
            for folder, marks in by_folder.items()
            for mark in marks
        ]
    sheets = [_sheet(name, title, marks) for title, marks in layers.items()]
    notes = [finding("links_not_followed")] * reader.links
    return [replace(sheet, findings=(*sheet.findings, *notes)) for sheet in sheets]


def _sheet(file: str, title: str, marks: list[_Placemark]) -> Sheet:
    records = [mark.cells for mark in marks]
    # GIS programs label a placemark with one of its own fields, which need not be a name.
    labels = [record.get("", "") for record in records]
    headers = {header for record in records for header in record} - {""}
    echoed = any(
        all(record.get(header, "") == label for record, label in zip(records, labels, strict=True))
        for header in headers
    )
    own = "Placemark" if "name" in map(str.casefold, headers) else "Name"
    records = [
        {header or own: text for header, text in record.items() if header or not echoed}
        for record in records
    ]
    return features_sheet(file, title, records, gpd.GeoSeries([m.shape for m in marks], crs=4326))


class _Reader:
    """Builds a tree of one placemark or schema at a time, so that a large file takes little."""

    def __init__(self, name: str) -> None:
        self.name, self.links, self.placemarks = name, False, list[_Placemark]()
        self._open: list[str] = []
        self._folders: list[str] = []
        self._titles: dict[str, str] = {}  # a field's name for people
        self._tree: TreeBuilder | None = None
        self._depth = self._elements = 0

    def read(self, text: str) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.EntityDeclHandler = self._text, self._refuse_entity
        parser.Parse(text.lstrip(), True)

    def _refuse_entity(self, *_: object) -> None:
        raise InputError(
            f"{self.name} declares XML entities, which KML has none of. Export it again."
        )

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._open.append(tag := tag.rpartition(":")[2])
        self.links |= tag == "NetworkLink"
        if self._tree is None and tag in ("Placemark", "Schema"):
            self._tree, self._depth, self._elements = TreeBuilder(), len(self._open), 0
        if self._tree is not None:
            self._tree.start(tag, attributes)
            self._elements += 1
        elif tag == "Folder":
            self._folders.append("")
        if max(self._elements, len(self._open)) > _MOST_ELEMENTS:
            raise InputError(f"{self.name} has a placemark too large to be a home. Remove it.")

    def _text(self, text: str) -> None:
        if self._tree is not None:
            self._tree.data(text)
        elif self._open[-2:] == ["Folder", "name"]:
            self._folders[-1] += text.strip()

    def _end(self, _: str) -> None:
        tag = self._open.pop()
        if self._tree is None:
            if tag == "Folder":
                self._folders.pop()
            return
        element = self._tree.end(tag)
        if len(self._open) >= self._depth:
            return
        self._tree = None
        if tag == "Schema":
            self._titles |= {f.get("name", ""): _title(f) for f in element.iter("SimpleField")}
            return
        cells = _cells(element, self._titles)
        self.placemarks.append(_Placemark(tuple(self._folders), cells, _shape(element)))
        if len(self.placemarks) > MOST_STUDENTS:
            raise too_many_students(self.name)


def _title(field: Element) -> str:
    shown = _Html(field.findtext("displayName", "")).lines
    return " ".join(shown) or field.get("name", "")


def _cells(mark: Element, titles: Mapping[str, str]) -> dict[str, str]:
    """By header. The placemark's own name is under the empty one."""
    fields = [(_title(data), data.findtext("value", "")) for data in mark.iter("Data")]
    for data in mark.iter("SimpleData"):
        fields.append((titles.get(key := data.get("name", ""), key), data.text or ""))
    cells = {"": mark.findtext("name", "").strip()}
    for header, text in fields:
        while header in cells:
            header += " (again)"
        cells[header] = text.strip()
    description = _Html(mark.findtext("description", ""))
    for header, text in description.fields():
        cells.setdefault(header, text)
    if (address := mark.findtext("address", "").strip()) and address not in cells.values():
        cells.setdefault("Address", address)
    return cells


class _Html(HTMLParser):
    """A description's lines of text, and the rows of its tables that are a field and a value."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self._rows: list[list[str]] = []
        self._text, self._hidden = [""], False
        self.feed(text)
        self.close()
        self.lines = [line.strip() for line in "".join(self._text).splitlines() if line.strip()]

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self._hidden = tag in ("script", "style")
        if tag == "tr":
            self._rows.append([])
        elif tag in ("td", "th") and self._rows:
            self._rows[-1].append("")
        self._text.append("\n" * (tag in ("br", "p", "div", "tr", "li")))

    def handle_endtag(self, tag: str) -> None:
        self._hidden = False
        if tag == "tr":
            self._rows.append([])

    def handle_data(self, data: str) -> None:
        if not self._hidden:
            self._text.append(data)
            if self._rows and self._rows[-1]:
                self._rows[-1][-1] += data

    def fields(self) -> list[tuple[str, str]]:
        """From ArcGIS's table, or from lines such as "Grade: 3". Other text is a description."""
        rows = [[" ".join(cell.split()) for cell in row] for row in self._rows if len(row) == 2]
        if rows:
            return [(key, "" if text == "<Null>" else text) for key, text in rows if key]
        matches = {line: re.fullmatch(r"([^:]{1,60}):(?:\s+(.*))?", line) for line in self.lines}
        prose = " ".join(line for line, match in matches.items() if not match)
        fields = [(match[1].strip(), match[2] or "") for match in matches.values() if match]
        return fields + [("Description", prose)] * bool(prose)


def _shape(mark: Element) -> shapely.Geometry | None:
    """Its pin if it has one, else its outline. None if the coordinates cannot be read."""
    with suppress(ValueError, shapely.errors.ShapelyError):
        for tag, make in (
            ("Point", shapely.MultiPoint),
            ("outerBoundaryIs", shapely.Polygon),
            ("LineString", shapely.LineString),
        ):
            texts = [part.findtext(".//coordinates", "") for part in mark.iter(tag)]
            text = " ".join(texts if tag == "Point" else texts[:1])
            tuples = (
                point.split(",") for point in re.sub(r" ?, ?", ",", " ".join(text.split())).split()
            )
            if points := [(float(lon), float(lat)) for lon, lat, *_ in tuples]:
                return shapely.Point(points[0]) if len(points) == 1 else make(points)
    return None
