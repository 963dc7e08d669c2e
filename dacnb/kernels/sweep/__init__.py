"""The sweep: a sample's four exact thresholds and its escape flag, in one pass over the rows.

Here it finds the left-to-right threshold of 5 x 3 sites of the square lattice. Marks are in
hundredths, and the threshold is guessed to lie in the window from 40 to 60.

    the sample               1. bonds                 shades          2. prune
    10--90  85  20  70       10  10  85  20  70       # # . # .       # # . . .
    45  30  55--05  35       45  30  55  55  35       g # g g #       g # g g #
        |
    80  25  95  50  15       80  30  95  50  15       . # . g #       . . . g #

1. `bonds` gives each site the mark of its cluster's first site. Throughout the window a lower
   mark is black (#) and a higher one white (.), so only the grey sites (g) keep their marks.
2. `prune` whitens dead ends, which no path from side to side can use.
3. `segments` unites the black sites that touch, here into A and B. Each contact with a grey site
   becomes a link, at the larger of the two marks:

       A A . . .        e-A at 45    A-f at 55    f-g at 55
       e A f g B        g-B at 55    g-h at 55    h-B at 50
       . . . h B

4. `forest` finds the least level at which the links join the two sides: 55, by A-f-g-B.

`layout` prepares what all samples of a box share, and `passes` runs the steps on batches of rows.

A *word* is one 32-bit output of Philox. A *group* is 32 sites of a row, one to a vector lane. A
*chunk* is 64 sites of a row, one to a bit. Pictures have x to the right, so `<<` moves right.
"""
