"""The Behrens–Fisher distributions and the quadrature beneath them."""
