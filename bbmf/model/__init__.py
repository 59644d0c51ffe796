"""What is to be fitted: features, samples, settings, the problem, plans and factors."""
