"""The frequentist tests, Box's M, sums of Wisharts and two-stage sampling."""
