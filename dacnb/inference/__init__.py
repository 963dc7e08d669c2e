"""From samples to statements, in pure functions. Nothing here simulates or prints."""

from dacnb.inference import escapes
from dacnb.inference.ranks import (
    BOUND,
    Samples,
    binomial_tail,
    chance_of_void,
    ends,
    least_n,
    mean_and_error,
    one_sided_rank,
)
