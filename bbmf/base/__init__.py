"""Errors, prose, files, the archive format, provenance and tasks."""
