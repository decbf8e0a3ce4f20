"""Results to pages: `assemble` turns sources into the files of a site."""
