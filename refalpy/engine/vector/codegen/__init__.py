"""Writes and compiles Python for a function and its callees. `units` is the way in."""

__all__: list[str] = []
