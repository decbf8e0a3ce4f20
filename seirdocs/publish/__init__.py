"""Sites and starter projects on disk. Only this package knows MkDocs."""
