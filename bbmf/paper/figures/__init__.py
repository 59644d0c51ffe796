"""The reproduction's figures. Each takes a title, then the studies or tables that it shows."""
