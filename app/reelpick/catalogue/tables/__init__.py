"""Bytes to text, rows and cells. Both readers, `sources` and `exports`, decode their files with this."""
