"""Finding the files of a cohort, and reading each format."""
