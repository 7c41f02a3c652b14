"""Weak spots, design, comparison and survivability."""
