"""One kind of claim a file. Each check takes a `Claim` and gives an `Outcome`."""
