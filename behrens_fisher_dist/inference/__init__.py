"""Summaries of samples, priors and posteriors."""
