"""Exercises that check themselves, variants of homework, and marking."""
