"""The public API: a stable face on the layers below, with names as strings."""
