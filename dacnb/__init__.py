"""Confidence intervals for the critical value of the divide and color model."""

import sys

from dacnb import moved
from dacnb.api import certify, interval, margin, plan, rank, thresholds
from dacnb.errors import ClusterError, EscapeWarning, InputError, StoreError, WidthWarning

__version__ = "1.0.0"
__all__ = [
    "ClusterError",
    "EscapeWarning",
    "InputError",
    "StoreError",
    "WidthWarning",
    "certify",
    "interval",
    "margin",
    "plan",
    "rank",
    "thresholds",
]

sys.meta_path.append(moved.Finder())
