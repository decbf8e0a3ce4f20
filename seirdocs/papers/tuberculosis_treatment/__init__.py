"""An article on tuberculosis with treatment of limited effectiveness."""
