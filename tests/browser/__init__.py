"""A package, so that its tests can share one Chromium through fixtures of package scope."""
