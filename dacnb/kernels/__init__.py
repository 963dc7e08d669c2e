"""The compiled kernels: numbers in, numbers out."""
