"""`reelpick bench visitors`: simulated visitors, played through the product's own selection and ranking."""
