"""The bundled papers: inputs to the same engine as any model file."""
