"""Compare the means of two multivariate normal groups whose covariances differ."""
