"""Evaluating pure calls in parallel, on an executor.

The run stays sequential. A speculator guesses which pure calls it will come to, workers evaluate
those ahead of time, and the run takes a result only when it does make that very call.
"""

__all__: list[str] = []
