"""The plain definition of the model, which every kernel must equal."""

from dacnb.lattices import Box
from dacnb.model.configuration import Configuration
