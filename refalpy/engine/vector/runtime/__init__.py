"""What generated code works with: terms, ranges, and the run with its limits."""

__all__: list[str] = []
