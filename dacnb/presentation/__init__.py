"""Numbers, sentences and tables as text, in each of the formats that dacnb writes."""
