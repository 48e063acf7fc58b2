"""The sentences of the findings on planning a fleet."""

SENTENCES: dict[str, str] = {}
