"""From a Model to frozen results. Nothing here knows a paper or a page."""
