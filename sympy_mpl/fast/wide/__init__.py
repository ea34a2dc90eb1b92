"""The kernels of ``numeric/`` on wide integers. Numba compiles them; llvmlite loads them."""
