"""The sentences of the fleet's check, and of the list of vehicles."""

SENTENCES: dict[str, str] = {}
