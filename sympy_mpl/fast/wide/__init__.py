"""The kernels of ``numeric/`` compiled on wide integers. Numba builds them; llvmlite loads them."""
