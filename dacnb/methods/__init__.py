"""From a question to the samples that it needs, and from them to a result. One file a method."""
