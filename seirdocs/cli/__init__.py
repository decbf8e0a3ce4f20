"""The `seirdocs` command."""
