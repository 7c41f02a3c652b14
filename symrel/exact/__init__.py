"""Exact results: polynomials, and reliabilities as numbers or formulas."""
