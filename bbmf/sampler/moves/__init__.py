"""Moves, one to a file. Each leaves the posterior invariant."""

# To be added together. With none, a sweep draws the parameters alone.
ENTRIES, ROWS, FACTORS = 1, 2, 4
ALL_MOVES = ENTRIES + ROWS + FACTORS
# The genome model then updates its rates in every sweep, which makes a sweep several times dearer.
REFLECTIONS = 8
