"""The errors. Each message names the place, the cause and the way out."""


class SsrpError(Exception):
    """Anything that SSRP refuses. The message is written for the planner."""


class InputError(SsrpError):
    """A file, or something in it, cannot be used."""


class SettingsError(InputError):
    """A setting is unknown or out of range."""


class VerificationError(SsrpError):
    """A plan failed its check on the streets, so it is withheld."""


class Cancelled(Exception):
    """The caller no longer wants the result."""
