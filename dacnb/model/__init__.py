"""The plain definition of the model, which every kernel must equal."""

from dacnb.model.configuration import Configuration
