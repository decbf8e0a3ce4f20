"""From SBML to a Model, with the ids kept. What a Model cannot express is refused by name."""
