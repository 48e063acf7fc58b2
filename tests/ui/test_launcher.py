from pathlib import Path


def test_an_interrupted_command_exits_130_and_writes_nothing(ssrp, town_files, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("ssrp_core.planning.planner.Planner.plan", interrupt)
    code, errors = ssrp("solve", *town_files, "--out", "p.json")
    assert code == 130 and "stopped" in errors and not Path("p.json").exists()
