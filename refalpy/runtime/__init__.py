"""Running expressions from Python: to the end, or a step at a time."""
