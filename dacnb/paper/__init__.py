"""The studies: the published numbers, the comparison with them, and the open question."""
