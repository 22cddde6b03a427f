"""The decorator that compiles a function of plain loops with Numba."""

from numba import njit

compiled = njit(cache=True, error_model="numpy")
