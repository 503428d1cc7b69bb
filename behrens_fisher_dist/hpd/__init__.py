"""Highest posterior density regions and contour probabilities."""
