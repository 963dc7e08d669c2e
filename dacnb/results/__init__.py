"""The types of the results. Each knows its setting and its confidence."""

from dacnb.results.band import Band, Strip
from dacnb.results.curve import Curve
from dacnb.results.cylinder import CylinderEstimate
from dacnb.results.estimate import CoupledCrossings, Crossings, Estimate
from dacnb.results.guarantee import Guarantee
from dacnb.results.interval import Interval, Sequential
from dacnb.results.margins import Calibration, EscapeCount, Margin
from dacnb.results.plan import Plan
from dacnb.results.result import Result, Statement
from dacnb.results.verdict import StripVerdict, Verdict
