"""Claim size distributions."""

__all__: list[str] = []
