"""The standard sections: what can be said about any model, as document blocks."""
