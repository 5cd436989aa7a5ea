"""`trace` and `stepper`: a run, a step at a time."""
