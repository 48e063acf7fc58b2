import numpy as np
import pytest
from pyproj import Transformer

from ssrp_core import InputError
from ssrp_core.io.tables.projections import crs_named, likely_projections, to_degrees

BOSTON, LONDON = (42.33, -71.08), (51.5, -0.12)


def projected(code, at):
    return Transformer.from_crs(4326, code, always_xy=True).transform(at[1], at[0])


@pytest.mark.parametrize(
    "text",
    [
        "2249",
        " epsg: 2249",
        "ESRI:102686",
        "102686",
        "nad83 / massachusetts mainland (ftUS)",
        "NAD 1983 StatePlane Massachusetts Mainland FIPS 2001 Feet",
    ],
)
def test_a_projection_is_named_as_gis_programs_show_it(text):
    x, y = projected(2249, BOSTON)
    lats, lons = to_degrees(crs_named(text), [x, np.nan], [y, y])
    assert (lats[0], lons[0]) == pytest.approx(BOSTON, abs=1e-5)
    assert np.isnan([lats[1], lons[1]]).all()


@pytest.mark.parametrize("text", ["", "9999999", "Massachusetts", "UTM", "5703"])
def test_part_of_a_name_or_a_height_system_is_refused(text):
    with pytest.raises(InputError, match="Give its EPSG code"):
        crs_named(text)


def test_numbers_that_are_no_place_give_nan():
    assert np.isnan(to_degrees(crs_named("4326"), [775_000], [2_950_000])).all()


@pytest.mark.parametrize(
    ("code", "at"), [(2249, BOSTON), (26986, BOSTON), (26919, BOSTON), (27700, LONDON)]
)
def test_the_projection_that_puts_the_homes_near_the_school_is_offered_first(code, at):
    x, y = projected(code, (at[0] + 0.01, at[1] + 0.01))
    offered = likely_projections([x - 90, x, x + 90, np.nan], [y, y, 0, y], at)
    assert offered[0][0] == f"EPSG:{code}"
    assert not any("NAD83(" in name for _, name in offered)


def test_nothing_is_offered_for_numbers_that_fit_nothing():
    assert likely_projections([9e8], [9e8], LONDON) == likely_projections([], [], LONDON) == []
