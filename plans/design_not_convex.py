"""Print the tests of not_convex.yml: three levels that share the gap above a chord, at least cost.

Run it from the project's folder: python plans/design_not_convex.py
"""

from design_bend import Point, print_attempts

import dacnb

if __name__ == "__main__":
    # The first two estimates are from cylinders of 5 to 9 cells, which are too thin for p = 0.4.
    last = dacnb.estimate("square", 0.4, L=1000, n=60_000, seed=1500, store="samples")
    r_c, error = last.estimate, last.stderr
    # Two attempts at each p add up to an error of 1e-6.
    points = [
        Point(p=0.05, side="upper", weight=3 / 7, r_c=0.583239, error=1e-6, eps=1.5e-7, seed=1601),
        Point(p=0.25, side="lower", weight=1, r_c=0.546144, error=1e-5, eps=1.5e-7, seed=1701),
        Point(p=0.4, side="upper", weight=4 / 7, r_c=r_c, error=error, eps=2e-7, seed=1801),
    ]
    print_attempts(points)
