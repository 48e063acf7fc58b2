"""Frozen data."""

from ssrp_core.model.plan import *  # noqa
