import io
import json
import zipfile

import pytest
from pyproj import CRS, Transformer

from ssrp_core import InputError, read_plan, read_roster
from ssrp_core.base.files import Upload
from ssrp_core.io.tables import kml
from ssrp_core.io.tables.formats import read_sheets
from tests.sample_cases import run_case

PIN = "<Point><coordinates>\n -71.08, 42.33,0 </coordinates></Point>"
PLACE = {"Geometry latitude": "42.33", "Geometry longitude": "-71.08"}
SCHEMA = """<Schema name="s" id="s"><SimpleField name="SID" type="string"><displayName>
<![CDATA[<b>Student ID</b>]]></displayName></SimpleField><SimpleField name="Lift"/></Schema>"""
FIELDS = {
    "data": """<ExtendedData><Data name="Student ID"><value>007</value></Data><Data name="l">
<displayName>Lift</displayName><value>Y</value></Data></ExtendedData>""",
    "schema": """<ExtendedData><SchemaData schemaUrl="#s"><SimpleData name="SID">007</SimpleData>
<SimpleData name="Lift">Y</SimpleData></SchemaData></ExtendedData>""",
    "arcgis": """<description><![CDATA[<html><head><script>var a = 1;</script></head><table><tr>
<td>Zoë</td></tr><tr><td><table><tr><td>Student ID</td><td>007</td></tr><tr bgcolor="#D4E4F3">
<td>Lift</td> <td>Y</td></tr></table></td></tr></table></html>]]></description>""",
    "my maps": """<description><![CDATA[Student ID: 007<br>Lift: Y]]></description><ExtendedData>
<Data name="Student ID"><value>007</value></Data><Data name="Lift"><value>Y</value></Data>
</ExtendedData>""",
}


def document(body):
    return f'<?xml version="1.0"?><kml xmlns="x"><Document>{SCHEMA}{body}</Document></kml>'


def mark(name, inside=PIN):
    return f"<Placemark><name>{name}</name>{inside}</Placemark>"


def zipped(text):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("doc.kml", text)
        archive.writestr("files/pin.png", b"png")
    return data.getvalue()


def records(data):
    sheets = read_sheets(Upload("file", data.encode() if isinstance(data, str) else data))
    return {s.name: [dict(zip(s.rows[0], r, strict=True)) for r in s.rows[1:]] for s in sheets}


@pytest.mark.parametrize("case", ["kml-roster", "esri-json-called-empty"])
def test_the_cases(ssrp, case):
    assert run_case(ssrp, f"rosters/{case}")[0] == 0
    assert [s.lat for s in read_plan("plan.json").students] == [44.499865, 44.5019346, 44.5062988]


@pytest.mark.parametrize("pack", [str.encode, zipped, lambda text: text.encode("utf-16")])
@pytest.mark.parametrize("writer", FIELDS)
def test_a_placemarks_fields_are_read_wherever_its_writer_puts_them(writer, pack):
    found = records(pack(document(mark("Zoë", FIELDS[writer] + PIN))))
    assert found == {"": [{"Name": "Zoë", "Student ID": "007", "Lift": "Y", **PLACE}]}


def test_a_label_that_repeats_a_field_is_not_a_name():
    assert "Name" not in records(document(mark("007", FIELDS["data"] + PIN)))[""][0]


def test_folders_are_sheets_and_can_be_read_together():
    body = "".join(
        f"<Folder><name>{name}</name>{mark(name[0])}</Folder>" for name in ("Elm", "Oak")
    )
    found = records(document(body))
    assert [len(found[name]) for name in ("Elm", "Oak")] == [1, 1]
    assert [row["Folder"] for row in found["All folders"]] == ["Elm", "Oak"]


def test_a_placemark_with_no_pin_or_a_bad_one_stays_a_row():
    ring = "<coordinates>-71,42 -71,42.002 -71.002,42.002 -71.002,42 -71,42</coordinates>"
    insides = (
        PIN,
        "<address>1 Elm St</address>",
        "<Point><coordinates>here</coordinates></Point>",
        f"<Polygon><outerBoundaryIs><LinearRing>{ring}</LinearRing></outerBoundaryIs></Polygon>",
    )
    text = document("".join(mark("Ann Lee", inside) for inside in insides))
    rows = records(text)[""]
    assert [row["Geometry latitude"] for row in rows] == ["42.33", "", "", "42.001"]
    assert rows[1]["Address"] == "1 Elm St"


def test_a_link_is_reported_and_not_followed(tmp_path):
    (other := tmp_path / "other.kml").write_text(document(mark("Linked")))
    link = f"<NetworkLink><Link><href>{other}</href></Link></NetworkLink>"
    with pytest.raises(InputError, match="only links"):
        records(document(link))
    roster = read_roster(Upload("a.kml", document(link + mark("Ann")).encode()))
    assert len(roster.students) == 1 and "links to other files" in " ".join(roster.notes)


def test_entities_a_cut_file_and_too_many_placemarks_are_refused(monkeypatch):
    with pytest.raises(InputError, match="entities"):
        records(f'<!DOCTYPE kml [<!ENTITY a "Ann">]><kml>{mark("&a;")}</kml>')
    with pytest.raises(InputError, match="cannot be read"):
        records(document(mark("Ann"))[:-20])
    monkeypatch.setattr(kml, "MOST_STUDENTS", 1)
    with pytest.raises(InputError, match="the limit"):
        records(document(mark("Ann") * 2))


def layer(code=4326, **more):
    x, y = Transformer.from_crs(4326, code, always_xy=True).transform(-71.08, 42.33)
    features = [
        {"attributes": {"SID": "007", "WC": 2}, "geometry": {"x": x, "y": y, "z": 3}},
        {"attributes": {"SID": "008", "WC": None}, "geometry": {"x": "NaN", "y": "NaN"}},
        {"attributes": {"SID": "009"}},
    ]
    return {"features": features, **more}


@pytest.mark.parametrize(
    ("code", "system"),
    [
        (4326, None),
        (3857, {"wkid": 102100, "latestWkid": 3857}),
        (3857, {"wkid": 102100}),
        (2249, {"wkid": 102686}),
        (2249, {"wkt": CRS(2249).to_wkt("WKT1_ESRI")}),
    ],
)
def test_esri_json_is_put_in_degrees(code, system):
    first, *rest = records(json.dumps(layer(code, spatialReference=system)))[""]
    assert [float(first[key]) for key in PLACE] == pytest.approx([42.33, -71.08], abs=1e-5)
    assert [(row["SID"], row["Geometry latitude"]) for row in rest] == [("008", ""), ("009", "")]


def test_esri_layers_aliases_and_coded_values():
    domain = {"codedValues": [{"code": 2, "name": "Yes"}]}
    fields = [{"name": "SID", "alias": "Student ID"}, {"name": "WC", "domain": domain}]
    wrapped = {"layerDefinition": {"name": "Riders", "fields": fields}, "featureSet": layer()}
    found = records(json.dumps({"layers": [wrapped, layer(id=4, fieldAliases={"WC": "Lift"})]}))
    assert found["Riders"][0] == {"Student ID": "007", "WC": "Yes", **PLACE}
    assert found["Layer 4"][0]["Lift"] == "2"


@pytest.mark.parametrize(
    ("document", "why"),
    [
        (layer(exceededTransferLimit=True), "cut it short"),
        (layer(spatialReference={"wkid": 9999999}), "does not know"),
        ({"error": {"code": 498}}, "holds no features"),
    ],
)
def test_esri_json_that_would_lose_or_misplace_students_is_refused(document, why):
    with pytest.raises(InputError, match=why):
        records(json.dumps(document))


def test_a_layer_that_does_not_name_its_projection_gets_the_question():
    file = Upload("homes.json", json.dumps(layer(3857)).encode())
    with pytest.raises(InputError, match="look projected"):
        read_roster(file)
    student = read_roster(file, projection="EPSG:3857").students[0]
    assert student.lat == pytest.approx(float(PLACE["Geometry latitude"]))
