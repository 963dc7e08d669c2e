"""What a notebook does around its mathematics, and running notebooks in batch."""

from dacnb.inference.tables import Table
from dacnb.inference.wording import typeset
from dacnb.notebook.job import say, start
