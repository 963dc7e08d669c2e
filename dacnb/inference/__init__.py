"""From samples to statements, in pure functions. Nothing here simulates."""

from dacnb.inference.ranks import (
    BOUND,
    Samples,
    chance_of_void,
    ends,
    estimate,
    least_n,
    rank,
    tail,
)
