"""Compiled code: double precision on arrays, and the kernels for many digits. Internal."""
