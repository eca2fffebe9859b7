"""The bridge to R."""

__all__: list[str] = []
