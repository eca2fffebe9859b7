"""Models of aggregate loss."""

__all__: list[str] = []
