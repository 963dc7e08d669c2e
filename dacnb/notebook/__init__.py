"""What a notebook does around its mathematics, and running notebooks in batch."""

from dacnb.notebook.job import say, start
