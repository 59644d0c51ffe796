"""Segments -> arm values -> calls -> binary matrix."""
