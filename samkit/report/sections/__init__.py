"""One module for each section of the report, with its sentences in a TOML file beside it."""
