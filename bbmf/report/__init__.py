"""The HTML reports, each one file that opens offline."""
