"""The sentences of the findings on planning a fleet."""

# fmt: off
SENTENCES: dict[str, str] = {
    "lacks_start_bell": "{school} has no starting bell, so its morning is not planned. Add one to "
                        "the roster, or set a bell time for every school that lacks one (--bell).",
    "lacks_end_bell": "{school} has no closing bell, so its afternoon is not planned. Add one to "
                      "the roster, or set one for every school that lacks it (--end-bell).",
    "school_unplaced": "The roster does not say where {school} is. Add its latitude and longitude.",
    "school_failed": "{school} could not be planned. {message}",
    "planned_afresh": "{school} was planned afresh, and not close to the old fleet. {message}",
    "yard_off_map": "The yard {yard} is off the map, so its {buses:count bus buses} were not used. "
                    "Check where it is, or load a map that covers it.",
    "no_buses": "There is no bus to plan with. List one, or allow a type of bus.",
    "no_empty_drive": "{subject} cannot get to or from {route} of {school} ({direction}) on the "
                      "streets that are open to it. Choose another bus.",
    "no_way_home": "Carried to school but not home: {students:some student}. Find each a way "
                   "home before this fleet runs.",
    "too_few_buses": "With {buses:count bus buses}, {left:count student} cannot be carried."
                     "{needed:if  With no limit on vehicles, {needed:count bus buses} were found "
                     "to carry everyone.}",
    "fleet_kept_close": "Of the students in both fleets, {stop:,} have a new stop or mode, {bus:,} "
                        "a new bus, and {time:,} a time that differs by a minute or more.",
    "run_moved": "{route} of {school} ({direction}) was moved by hand from {was} to {subject}.",
}
