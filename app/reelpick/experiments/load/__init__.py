"""`reelpick bench load`: whole sessions against servers that the benchmark starts on loopback."""
