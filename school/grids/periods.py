"""Periods in words. The command line uses this too, and loads no Django."""

from collections.abc import Sequence

from solver.catalogue.sentences import period_ranges
from solver.language import _


def at_periods(periods: Sequence[int]) -> str:
    """Periods from 0 as a place in the day: "periods 1–2"."""
    if len(periods) > 1:
        return _("periods {range}").format(range=period_ranges(periods))
    return _("period {number}").format(number=period_ranges(periods))
