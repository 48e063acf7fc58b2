from types import SimpleNamespace

from ssrp_core.routing.clock import Clock


def test_a_stage_gets_its_share_of_the_time_and_never_more_than_is_left(monkeypatch):
    monkeypatch.setattr("ssrp_core.routing.clock.time", SimpleNamespace(monotonic=lambda: 50.0))
    whole = Clock().limited_to(10)
    assert whole.share(0.2).remaining_s == 2
    assert (whole.limited_to(4).remaining_s, whole.limited_to(60).remaining_s) == (4, 10)
