"""Which features go together beyond what the tumours' burden explains."""
