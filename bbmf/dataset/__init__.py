"""The matrix with its features and samples, and the genome that the features lie on."""
