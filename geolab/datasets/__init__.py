"""The course's own networks. Each call gives a fresh copy."""

from .networks import appendix_levelling

__all__ = ["appendix_levelling"]
