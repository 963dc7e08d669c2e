"""Results in words and in tables. A result has values, and this package words them, last.

Each function takes the notation that it is to write in, so no text has to be converted afterwards.
"""
