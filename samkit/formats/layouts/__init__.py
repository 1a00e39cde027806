"""Finding a SAM in a file, whatever its layout."""
