"""Street names for print, with the map's English name where the script calls for it."""

import re
from dataclasses import replace

from ssrp_core.model.plan import Plan
from ssrp_core.report.fonts import plain, prints
from ssrp_core.streets.network import Streets


def map_label(name: str, english: str) -> str:
    """The name on the signs, or the English one if only that can be printed."""
    return english if english and not prints(name) and prints(english) else name


def sheet_label(name: str, english: str) -> str:
    """As on the map, but a name in another script has its English one in brackets."""
    if english and english not in name and not plain(name) and prints(name) and plain(english):
        return f"{name} ({english})"
    return map_label(name, english)


class StreetNames:
    """Puts `sheet_label` in place of each street's name inside a text, such as a stop's name."""

    def __init__(self, streets: Streets | None) -> None:
        pairs = (
            set()
            if streets is None
            else set(zip(streets.name.tolist(), streets.name_en.tolist(), strict=True))
        )
        # A name with no English one is listed too, lest a shorter name be found inside it.
        self._labels = {
            name: sheet_label(name, en) for name, en in sorted(pairs) if not plain(name)
        }
        names = "|".join(map(re.escape, sorted(self._labels, key=len, reverse=True)))
        self._pattern = re.compile(rf"(?<!\w)(?:{names})(?!\w)")

    def __call__(self, text: str) -> str:
        """The text for print."""
        if not self._labels or plain(text):
            return text
        return self._pattern.sub(lambda found: self._labels[found[0]], text)

    def in_stops(self, plan: Plan) -> Plan:
        """The plan, with its stops named for print."""
        if not self._labels:
            return plan
        routes = (
            replace(route, stops=tuple(replace(s, name=self(s.name)) for s in route.stops))
            for route in plan.routes
        )
        return replace(plan, routes=tuple(routes))
