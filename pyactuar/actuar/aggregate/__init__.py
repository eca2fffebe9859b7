"""aggregateDist and R's generics on its result."""

__all__: list[str] = []
