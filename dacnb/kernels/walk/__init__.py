"""The walk: one sample at one level, looking only at the sites that decide it.

boards      32 x 32 sites as bits, and floods on them
tiles       a box too large to hold, drawn board by board as it is read
floods      a bond cluster, followed from tile to tile
strips      the colours of a cluster on a strip of densities
interface   crossings, by walking along the boundary of the black set
reach       escapes and depths, from the clusters that touch a line
"""
