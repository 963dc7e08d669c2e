"""Draw the missing samples of a long study into samples/. It takes hours, and resumes.

Run it from the project's folder: python plans/sample.py narrow (or lattices, or limit)
"""

import argparse
from pathlib import Path

from dacnb.methods import questions
from dacnb.paper import limit, plans
from dacnb.samples.runner import Runner
from dacnb.samples.store import Store

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=["narrow", "lattices", "limit"])
    parser.add_argument("--store", type=Path, default="samples", help="an empty one starts afresh")
    flags = parser.parse_args()
    runner = Runner(Store(flags.store))
    if flags.study == "limit":
        for point in limit.read(Path())[0]:
            print(point.estimate(runner), flush=True)
    else:
        for asked in getattr(plans, flags.study)(Path()):
            print(*questions.answer([asked], runner), flush=True)
