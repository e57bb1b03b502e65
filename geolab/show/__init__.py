"""Worked steps, plots, widgets and reports."""
