"""The HTTP service: REST routes, pages and middleware."""
