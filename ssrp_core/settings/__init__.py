"""Frozen data."""

from ssrp_core.settings.whole import *  # noqa
