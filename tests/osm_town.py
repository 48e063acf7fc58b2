"""Towns as OpenStreetMap files, in the blocks of `tests/town.py`."""

from xml.sax.saxutils import quoteattr

from ssrp_core import load_streets
from ssrp_core.base.files import Upload
from tests.town import at


def osm_xml(ways, nodes=None):
    """`ways` are pairs of points and tags, and `nodes` gives the tags of some points."""
    nodes = nodes or {}
    ids = {
        point: n for n, point in enumerate({**{p: 0 for line, _ in ways for p in line}, **nodes}, 1)
    }

    def tags(found):
        return "".join(f"<tag k={quoteattr(k)} v={quoteattr(str(v))}/>" for k, v in found.items())

    parts = [
        '<node id="{}" lat="{:.7f}" lon="{:.7f}">{}</node>'.format(
            n, *at(*p), tags(nodes.get(p, {}))
        )
        for p, n in ids.items()
    ]
    for number, (line, found) in enumerate(ways, 1):
        refs = "".join(f'<nd ref="{ids[point]}"/>' for point in line)
        parts.append(f'<way id="{number}">{refs}{tags(found)}</way>')
    return f'<?xml version="1.0"?><osm version="0.6">{"".join(parts)}</osm>'.encode()


def town(ways, nodes=None):
    return load_streets(Upload("town.osm", osm_xml(ways, nodes)))


def street(*points, **tags):
    return points, {"highway": "residential"} | {k.replace("__", ":"): v for k, v in tags.items()}


def block(x, y, name="Block"):
    """A loop of streets, with its south-west corner here."""
    corners = (x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1), (x, y)
    return [street(*corners[i : i + 2], name=f"{name} {i}") for i in range(4)]
