"""Parameters, files and displays for notebooks, and running notebooks in batch."""

from dacnb.notebook import demos
from dacnb.notebook.display import say
from dacnb.notebook.job import Job
from dacnb.notebook.labels import describe
from dacnb.presentation.tables import Table
from dacnb.presentation.wording import typeset
