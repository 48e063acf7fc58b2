"""A tag's text, however it was typed or stored."""

from collections.abc import Container, Mapping

from ssrp_core.streets.tags import values

Tags = Mapping[str, str | list[str]]

YES = frozenset({"yes", "true", "1"})
NO = frozenset({"no", "false", "0"})


def texts(tags: Tags, key: str) -> list[str]:
    """A tag as mapped, once for each merged way."""
    if key not in tags:
        return []
    if isinstance(value := tags[key], str) and not value.startswith("["):
        return [value.strip()] if value.strip() not in ("", "nan") else []
    try:
        found = values(tags, key)
    except (TypeError, RecursionError, MemoryError):  # brackets that only look like a list
        found = [str(tags[key])]
    return [text.strip() for text in found if text.strip()]


def split(text: str) -> list[str]:
    """The values between semicolons, in lower case."""
    if ";" not in text:
        return [word] if (word := text.strip().lower()) else []
    return [word.strip() for word in text.lower().split(";") if word.strip()]


def words(tags: Tags, key: str) -> list[str]:
    """Every single value of a tag, in lower case."""
    return [word for text in texts(tags, key) for word in split(text)] if key in tags else []


def tagged(tags: Tags, key: str, among: Container[str]) -> str:
    """The tag as `key=value` if any of its values is among these, else empty."""
    if key in tags:
        for text in texts(tags, key):
            for word in split(text):
                if word in among:
                    return f"{key}={text}"
    return ""


def tagged_except(tags: Tags, key: str, among: Container[str] = NO) -> str:
    """The tag as `key=value` if any of its values is not among these, else empty."""
    if key in tags:
        for text in texts(tags, key):
            for word in split(text):
                if word not in among:
                    return f"{key}={text}"
    return ""


def only(tags: Tags, key: str, among: Container[str]) -> bool:
    """Whether the tag is there, and all of its values are among these."""
    return key in tags and bool(words(tags, key)) and not tagged_except(tags, key, among)
