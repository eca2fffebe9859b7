"""R's distribution functions, discretize and coverage."""

__all__: list[str] = []
