"""Speed and memory, measured beside the peers. See README.md in this folder."""
