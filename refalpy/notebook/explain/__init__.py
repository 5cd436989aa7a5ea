"""`explain`: how a match was found, or why there is none."""
