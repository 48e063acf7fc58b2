"""The words that differ between a morning and an afternoon."""

from typing import NamedTuple

from ssrp_core.settings.service import Direction


class Half(NamedTuple):
    """How one half of the day is spoken of. The morning's column names are released."""

    call: str  # what the bus does for a student
    called: str
    way: str  # which way the students go
    stop_way: str  # which way they walk
    when: str  # said only where it would not be assumed
    need: str
    at_school: str  # what buses do there
    headline: str  # before the time at school
    far_end: str  # where a ride is furthest from school
    paid_drive: str  # {} is the far end, or the depot
    depot_way: str  # of the empty drive
    depot_verb: str
    time_column: str
    far_column: str
    depot_column: str
    gis_key: str
    sheet_times: str  # a driver's times at the far end and at school
    sheet_depot: str  # the same, with the time at the depot
    arrive: str  # the last direction of a run, if it does not end at a stop


HALVES: dict[Direction, Half] = {
    "morning": Half(
        call="pickup",
        called="picked up",
        way="to school",
        stop_way="to the stop",
        when="",
        need="reach school each morning",
        at_school="reach school",
        headline="At school by",
        far_end="its first stop",
        paid_drive="from {} to school",
        depot_way="from the depot",
        depot_verb="leaves",
        time_column="Pickup time",
        far_column="First pickup",
        depot_column="Leaves the depot",
        gis_key="pickup",
        sheet_times="First pickup {far}, at school {school}.",
        sheet_depot="Leave the depot at {depot}. {times}",
        arrive="Arrive at school",
    ),
    "afternoon": Half(
        call="drop-off",
        called="dropped off",
        way="from school",
        stop_way="from the stop",
        when=" in the afternoon",
        need="get home each afternoon",
        at_school="leave school",
        headline="Leaving school at",
        far_end="its last stop",
        paid_drive="from school to {}",
        depot_way="to the depot",
        depot_verb="is back",
        time_column="Drop-off time",
        far_column="Last drop-off",
        depot_column="Back at the depot",
        gis_key="drop_off",
        sheet_times="Leave school at {school}, last drop-off {far}.",
        sheet_depot="{times} Back at the depot at {depot}.",
        arrive="",
    ),
}
TIME_COLUMNS = tuple(
    column for h in HALVES.values() for column in (h.time_column, h.far_column, h.depot_column)
)
