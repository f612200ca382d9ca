"""What the kernels stand on: compiling, shared state, random numbers and threads."""
