"""Where the kernels' machine code is kept and found. Importing any of this does not import Numba."""
