"""The parsers: from text to statements and expressions."""
