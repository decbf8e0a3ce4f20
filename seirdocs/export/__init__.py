"""A model or a table in the formats of other tools."""
