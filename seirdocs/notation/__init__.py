"""Mathematics as a textbook prints it: in TeX, in plain text, and as labels for drawings."""
