"""From a fit's factors to findings: carriers, annotations and survival."""
