"""The one loader of users' tables, however they were saved. It knows nothing of callers."""
