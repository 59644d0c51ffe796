"""The reproduction of Wagala, Samur and Parmigiani (2026): its data, experiments and verdicts."""
