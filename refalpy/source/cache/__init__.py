"""The cache of compiled code, by which a second `refalpy run` neither parses nor compiles."""
