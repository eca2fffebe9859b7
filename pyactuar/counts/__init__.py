"""Claim number distributions."""

__all__: list[str] = []
