"""Hold a newer roster against a plan: who is who, and whether the school is where it was."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ssrp_core.base.units import count
from ssrp_core.errors import InputError
from ssrp_core.io.tables.locations import near
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.plan import Plan, PlannedStudent
from ssrp_core.model.roster import Roster, School, Student
from ssrp_core.studies.student_ids import could_be_one, typed_id
from ssrp_core.studies.who_is_who import Pair, apart_m, pair_students

_SAME_SCHOOL_M = 15.0


@dataclass(frozen=True)
class Matched:
    """In `plan` and `roster`, two students have the same id only if they are the same child."""

    plan: Plan  # the old one, under the newer roster's ids
    roster: Roster  # the school's part, with the old plan's place if it gives none
    pairs: tuple[Pair, ...]
    findings: tuple[Finding, ...]


def match_roster(old: Plan, roster: Roster) -> Matched:
    """Raises if so few students match that this is unlikely to be the plan's roster."""
    school = roster.school(old.school.name)
    if school.lat is None or school.lon is None:
        school = replace(school, lat=old.school.lat, lon=old.school.lon)
    own = roster.of_school(school).unswapped(near(old.school.place()))
    pairs = pair_students(old.students, own.for_half(old.direction).students)
    _require_enough(len(pairs), old.students, own.students)
    notes = list(_how_they_matched(pairs, old.students, own.students))
    if moved_m := school_moved_m(old.school, own.schools[0]):
        was = {"lat": old.school.lat, "lon": old.school.lon, "units": old.settings.units}
        notes.append(finding("school_moved", school=school.name, moved_m=moved_m, **was))
    return Matched(under_new_ids(old, pairs, own.students), own, tuple(pairs), tuple(notes))


def school_moved_m(old: School, new: School) -> float:
    """0 if it is too little to be a move."""
    moved_m = apart_m(old.place(), new.place())
    return moved_m if moved_m > _SAME_SCHOOL_M else 0.0


def under_new_ids(old: Plan, pairs: Sequence[Pair], newer: Sequence[Student]) -> Plan:
    """The plan's students and stops, renamed. One who has left gives up an id that is in use."""
    ids, in_use = {pair.old.id: pair.new.id for pair in pairs}, {s.id for s in newer}
    taken = in_use | {s.id for s in old.students}
    for key in (s.id for s in old.students if s.id not in ids):
        ids[key] = key
        while key in in_use and ids[key] in taken:
            ids[key] += " (old roster)"
        taken.add(ids[key])

    def renamed(student: PlannedStudent) -> PlannedStudent:
        key, why = ids[student.id], student.why
        why = replace(why, subject=key) if why and why.subject == student.id else why
        return replace(student, id=key, why=why)

    routes = tuple(
        replace(
            route,
            stops=tuple(
                replace(stop, students=tuple(ids.get(key, key) for key in stop.students))
                for stop in route.stops
            ),
        )
        for route in old.routes
    )
    return replace(old, students=tuple(map(renamed, old.students)), routes=routes)


def _require_enough(matched: int, old: Sequence[Student], new: Sequence[Student]) -> None:
    if 2 * matched >= min(len(old), len(new)) and 4 * matched >= len(old):
        return
    was, now = (next(filter(None, map(typed_id, side)), "") for side in (old, new))
    if 2 * matched >= len(new):
        cause = "It seems to hold only some of the school. Give the whole roster"
    elif was and now:
        cause = (
            f"The plan's ids look like {was!r} and the roster's like {now!r}, and names and homes "
            "do not make up for that. Check the file and its id column"
        )
    else:
        cause = (
            f"The {'roster' if was else 'plan'} has no ids, and the names and homes differ. Check "
            "the file"
        )
    raise InputError(
        f"Only {matched:,} of the plan's {count(len(old), 'student')} can be found among the newer "
        f"roster's {len(new):,}. {cause}, or plan afresh."
    )


def _how_they_matched(
    pairs: Sequence[Pair], old: Sequence[Student], new: Sequence[Student]
) -> Iterator[Finding]:
    changed, replaced, without = list[Pair](), list[Pair](), list[Pair]()
    for pair in pairs:
        was, now = typed_id(pair.old), typed_id(pair.new)
        if not (was and now):
            # An id may equal its row's number by chance, and then it does so in one roster only.
            without += [pair] * (not (was or now) or pair.old.id != pair.new.id)
        elif was != now:
            (changed if could_be_one(was, now) else replaced).append(pair)
    for code, some in (("ids_changed", changed), ("ids_replaced", replaced)):
        if some:
            first, students = some[0], [pair.new.id for pair in some]
            yield finding(
                code, students=students, was=first.old.id, now=first.new.id, named=_named(some)
            )
    if without:
        yield finding("matched_without_ids", matched=len(without), named=_named(without))
    for was_one, one, doubt in pairs:
        if doubt:
            yield finding("match_doubtful", one.id, row=one.row, was=was_one.id, cause=doubt)
    paired_old, paired_new = {p.old.id for p in pairs}, {p.new.id for p in pairs}
    left = {typed_id(s) for s in old if s.id not in paired_old} - {""}
    for student in new:
        if student.id not in paired_new and student.id in left and typed_id(student):
            yield finding("id_reused", student.id)


def _named(pairs: Sequence[Pair]) -> bool:
    return any(pair.old.name and pair.new.name for pair in pairs)
