"""The checked network, edge values, errors and settings."""
