"""What a computation returns."""

__all__: list[str] = []
