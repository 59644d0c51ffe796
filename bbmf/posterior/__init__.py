"""From chains to answers: aligned labels, means, point estimates and checks."""
