"""Kernels compiled with numba. Import these modules late: small graphs must not wait for them."""
