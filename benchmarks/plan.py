"""The time that a request takes, over the time that `plan` expects."""

from common import seconds

import dacnb

REQUESTS = [
    ("square", 0.3, {"width": 0.008}),
    ("hexagonal", 0.55, {"width": 0.02}),
    ("kagome", 0.1, {"width": 0.006}),
    ("square", 0.1, {"L": 2000}),
    ("hexagonal", 0.6, {"L": 1500}),
    ("union-jack", 0.2, {"L": 1200}),
]

if __name__ == "__main__":
    dacnb.interval("square", 0.1, width=0.1)  # compile
    for lattice, p, asked in REQUESTS:
        expected = dacnb.plan(lattice, p, **asked).seconds
        taken = seconds(lambda: dacnb.interval(lattice, p, **asked))  # noqa: B023
        print(f"{lattice} {p} {asked}: {taken:.0f} s, {taken / expected:.2f} of the plan")
    taken = seconds(lambda: dacnb.band("square", 0.1, 0.2, width=0.04))
    print(f"a band on the square lattice from 0.1 to 0.2, 0.04 wide: {taken:.0f} s")
