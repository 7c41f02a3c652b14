"""Computer algebra for network reliability."""
