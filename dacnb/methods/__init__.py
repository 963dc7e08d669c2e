"""From a question to the samples that it needs, and from them to a result.

steps        the `Method` protocol, and `answer`, which carries out any method
fixed        an interval or a one-sided test, from a number of samples that is fixed in advance
sequential   an interval of a given width, from two bets
band         a band for every p of a range, from two bets on each of its strips
estimates    a non-rigorous estimate, and the thresholds of many boxes
calibration  the margin, which several methods need first
sizes        the survey and the pilot, which choose a box for a width
landscape    the pilots along a range, which choose the strips of a band
plan         what an interval would take

A new method is one file, with a frozen type for its question that has a `steps` generator.
"""
