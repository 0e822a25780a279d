"""Ratings and notes in; an embedding, overlapping regions and a map out. Start reading at `build`."""
