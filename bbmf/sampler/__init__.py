"""Markov chains over (W, H), on bit-packed arrays. Knows nothing of genomes or pandas."""
