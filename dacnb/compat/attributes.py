"""Attributes that have been renamed."""

from operator import attrgetter

graph = attrgetter("graph")
lattice = attrgetter("lattice")
