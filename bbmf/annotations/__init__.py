"""Compare factors with what else is known about the samples."""
