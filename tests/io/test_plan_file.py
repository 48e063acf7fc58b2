import json
import math
from pathlib import Path

import pytest

from ssrp_core import InputError, read_plan, write_plan
from ssrp_core.base.files import Upload
from ssrp_core.io.plan_file import FORMAT_VERSION, plan_bytes
from tests.town import plan_of, scattered

FIXTURES = Path(__file__).parents[1] / "fixtures"


def test_a_plan_reads_back_equal_from_strict_json(tmp_path):
    plan = plan_of(scattered(0, 15), beta=math.inf)
    write_plan(plan, tmp_path / "plan.json")
    json.loads((tmp_path / "plan.json").read_bytes(), parse_constant=pytest.fail)
    assert read_plan(tmp_path / "plan.json") == plan
    assert [path.name for path in tmp_path.iterdir()] == ["plan.json"]


def holds(new, old):
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


@pytest.mark.parametrize("kind", ["", "-rules", "-depot"])
@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_file_of_each_format_version_opens_whole(version, kind):
    path = FIXTURES / f"plan-v{version}{kind}.json"
    saved = json.loads(path.read_bytes())
    assert saved.pop("format_version") == version
    assert holds(json.loads(plan_bytes(read_plan(path))), saved)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b'{"format_version": 1, "sett', "cut short"),
        (b"[]", "not a plan file"),
        (b'{"format_version": 99, "settings": {}}', "newer release"),
        (b'{"format_version": 1, "settings": {}}', r"damaged \(school"),
    ],
)
def test_a_bad_file_gets_a_clear_message(data, message):
    with pytest.raises(InputError, match=message):
        read_plan(Upload("plan.json", data))
