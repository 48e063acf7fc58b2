from ssrp_core.base.units import UNITS


def test_a_drivers_distances_are_in_feet_or_metres_until_they_are_long():
    assert [UNITS["mi"].short(metres) for metres in (1, 100, 805)] == ["10 ft", "330 ft", "0.5 mi"]
    assert [UNITS["km"].short(metres) for metres in (104, 805)] == ["100 m", "0.8 km"]
