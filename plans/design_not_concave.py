"""Print the tests of not_concave.yml: two levels that share the gap below a chord, at least cost.

The chord runs from p = 0 to the bound at p = 0.25 that the study not_convex has certified.
Run it from the project's folder: python plans/design_not_concave.py
"""

from design_bend import Point, print_attempts

import dacnb

EPS = 2.5e-7
"""The error of one attempt. Two attempts at each p add up to 1e-6."""
ERROR = 2e-6
"""The error of the two estimates below, which are from cylinders of up to 10 cells."""

if __name__ == "__main__":
    (certified,) = (test.r for test in dacnb.load("not_convex") if test.p == 0.25 and test.passed)
    points = [
        Point(p=0, side="lower", weight=0.8, r_c=0.592746, error=ERROR, eps=EPS, seed=1901),
        Point(p=0.05, side="upper", weight=1, r_c=0.583239, error=ERROR, eps=EPS, seed=2101),
    ]
    print_attempts(points, fixed=0.2 * certified)
