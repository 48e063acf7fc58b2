"""The sentences of the fleet's check, of the list of buses, and of a roster's halves of the day."""

from ssrp_core.model.findings import Finding

_RUN = "{route} of {school} ({direction})"
_LEFT_OUT = "Row {row} of the buses is left out: "
# fmt: off
_OF_HALVES = {
    "one_way_rows": "Mornings only: {morning:count row}. Afternoons only: {afternoon:count row}.",
    "never_riding": "Left out for riding in neither half of the day: {rows:some row}.",
    "rides_unclear": "It is unclear when the students of {rows:some row} ride, so they were given "
                     "a seat wherever the roster does not say no. Write AM, PM or Both; or yes or "
                     "no for each half.",
    "afternoon_unplaced": "The afternoon address of {rows:some row} has no usable coordinates, so "
                          "an afternoon plan takes them home, not there. Give them in the columns "
                          "PM latitude and PM longitude.",
}
_OF_THE_LIST = {
    "buses_read": "{file}: {buses:count bus buses} in service. Columns used: {used}. Not used: "
                  "{unused}{unused:unless none}.",
    "bus_row_bad": _LEFT_OUT + "{cause:cause}. Mend it, and load the list again.",
    "bus_row_no_id": _LEFT_OUT + "it has no id, and the other rows have. Give it one.",
    "bus_row_number": _LEFT_OUT + "{what} is {text:if {text!r}}{text:unless blank}. Give a number "
                      "from {least} to {most:,}.",
    "bus_row_status": _LEFT_OUT + "{text!r} does not say whether it is in service. Write active, "
                      "spare or out of service.",
    "buses_idle": "Not planned with, as spare or out of service: {rows:some row} of the buses.",
    "chairs_on_every_bus": "The list does not say which buses take wheelchairs, so each was given "
                           "{places:count place}, as in the settings. Add a column Wheelchair "
                           "places.",
    "chairs_by_type": "The list has no column for wheelchair places, so {types:if each bus of the "
                      "type {types:list} was given {places:count place}, as in the settings, and "
                      "the others none}{types:unless no bus in service has any}. Add a column "
                      "Wheelchair places.",
    "chairs_uncounted": "The list does not count the wheelchair places of {buses:count bus buses}, "
                        "so each was given {places:count place}, as in the settings.",
    "yard_unplaced": "The list does not say where the yard {yard} is, so {buses:count row} will be "
                     "planned as having no yard of their own. Add the columns Yard latitude and "
                     "Yard longitude.",
    "yard_apart": "The list puts the yard {yard} at {places} places, and each was taken as a yard "
                  "of its own. Check their coordinates.",
    "yards_swapped": "Latitude and longitude were swapped in {rows:some row} of the buses, and "
                     "were put right.",
}
_BREACHES = {
    "late_for_run": "{subject} is {late_s:minutes} late for " + _RUN,
    "bus_too_small": "{subject} has {limit:count seat} for the {found} students of " + _RUN,
    "bus_lacks_places": "{subject} has {limit:count place} for the {found:count wheelchair} of "
                        + _RUN,
    "off_the_bell": "{subject} is at school {gap_s:minutes} from the bell on " + _RUN
                    + ", and should be from {least_s:whole_minutes} to {most_s:whole_minutes}",
    "type_used_up": "The fleet uses {found} of the type {type}, and there are {limit}",
}
_FAULTS = {
    "school_missing": "{school} has no {direction} plan, and is not listed as left out",
    "school_unknown": "{school} is in the fleet's {direction} and not in the roster",
    "students_missing": "The {direction} of {school} lacks {students:some student}",
    "students_extra": "The {direction} of {school} has {students:some student} twice, or though "
                      "the roster does not",
    "settings_differ": "The setting {key} is not as the fleet has it",
    "run_not_once": _RUN + " is driven {times} times",
    "run_unknown": "A bus drives " + _RUN + ", which is in no plan",
    "halves_mixed": "{subject} has a morning run after an afternoon run",
    "bus_unknown": "{subject} is not a bus that the district has",
    "drive_missing": "{subject} lacks its empty drive {side} " + _RUN,
    "drive_not_due": "{subject} has an empty drive {side} " + _RUN + ", where none is due",
    "bound_school": "The bound on buses counts {school}, which has no {direction} plan",
    "bound_beaten": "The bound is {stated:count bus buses}, yet {buses:,} serve its schools",
    "bound_apart": "The bound on buses adds up runs that are far enough apart to share a bus",
    "planned_without_bell": "The school has no bell to plan for",
    "false_cause": "The {direction} of {school} is left out for a cause that is not true",
    "false_breach": "The fleet lists a breach ({code}) that is not true of it",
}
# fmt: on
SENTENCES: dict[str, str] = {**_OF_HALVES, **_OF_THE_LIST, **_BREACHES, **_FAULTS}


def fault_line(fault: Finding) -> str:
    """A fault of a fleet, after its school and direction if it is one plan's."""
    plan = fault.figures.get("plan")
    return f"{plan[0]} ({plan[1]}): {fault}" if plan else str(fault)
