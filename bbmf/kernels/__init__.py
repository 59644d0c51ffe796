"""What compiled code is built from: the compile policy, bits, vector lanes and random numbers."""
