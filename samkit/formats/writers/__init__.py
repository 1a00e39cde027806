"""One writer for each format that is made for people or for GAMS to read."""
