"""The methods. Each is one file, with its public function, its question and its steps.

intervals    an interval from a number of samples that is fixed in advance: the paper's method
one_sided    a test of one bound
sequential   an interval of a given width, from two bets
band         a band for every p of a range, from two bets on each of its strips
estimates    a non-rigorous estimate from boxes
cylinder     a non-rigorous estimate from transfer matrices, which needs no samples
boxes        single boxes, and the thresholds of many
graphs       the threshold of any graph
calibration  the margin, which several methods need first
forecast     the time and the width that an interval would have

`steps` carries any of them out. `sizes` and `landscape` hold the pilots that choose boxes.
"""

from dacnb.status import show_warnings_as_sentences

show_warnings_as_sentences()
