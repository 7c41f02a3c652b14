"""Readers, output formats and figures."""
