"""Build the atlas: fit each cancer, merge and name the factors, and only then test them."""
