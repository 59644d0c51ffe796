"""Figures of a fit. Each function returns a matplotlib figure and writes nothing."""
