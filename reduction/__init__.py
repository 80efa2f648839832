"""Friction factors, refitted correlations and critical Reynolds numbers from pressure-drop logs."""

__version__ = "0.1.0"
