"""What is to be fitted to a dataset: models, settings, plans, and factors with their matching."""
