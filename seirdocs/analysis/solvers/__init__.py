"""The machinery under simulation: generated code, and the integrators that run it."""
