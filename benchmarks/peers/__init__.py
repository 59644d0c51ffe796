"""Other people's programs, found through the environment and run in processes of their own."""
