"""The walk: one sample at one level, looking only at the sites that decide it."""
