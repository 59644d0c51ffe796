"""Clinical tables: annotations and survival endpoints, matched to a cohort."""
