"""Plain ASGI middleware: it wraps every request, so it has to be cheap."""
