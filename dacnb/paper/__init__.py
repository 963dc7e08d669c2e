"""The studies: the published numbers, the comparison with them, and the plans that go beyond."""

from dacnb.paper import comparison, margins, open_question, published, studies
