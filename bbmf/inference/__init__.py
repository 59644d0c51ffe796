"""Fitting, choosing the rank, resampling and assigning."""
