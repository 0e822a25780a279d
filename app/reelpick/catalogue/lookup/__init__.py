"""A title, a person or a sentence in; movies and subjects out."""
