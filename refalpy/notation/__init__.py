"""The parts of the notation. `refalpy.dsl` is their public face."""

__all__: list[str] = []
