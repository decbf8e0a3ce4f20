"""From text to a Model: the expression parser, the file reader and SBML."""
