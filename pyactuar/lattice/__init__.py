"""Numerics on non-negative arrays."""

__all__: list[str] = []
