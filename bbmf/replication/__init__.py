"""A saved fit's factors in a second cohort."""
