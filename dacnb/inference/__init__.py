"""From samples to statements, in pure functions. Nothing here simulates or prints."""

from dacnb.inference import escapes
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
