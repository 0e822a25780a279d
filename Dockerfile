FROM python:3.13-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/reelpick \
    && /opt/reelpick/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.13-slim
RUN useradd --uid 10001 --home-dir /data --create-home reelpick
COPY --from=build /opt/reelpick /opt/reelpick
ENV PATH=/opt/reelpick/bin:$PATH PYTHONUNBUFFERED=1
USER 10001
# Without REELPICK_DATABASE_URL, the SQLite file lives under this home folder.
WORKDIR /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=6s --start-period=60s \
    CMD ["python", "-c", "import http.client, sys; c = http.client.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/readyz'); sys.exit(c.getresponse().status != 200)"]
CMD ["reelpick", "serve", "--host", "0.0.0.0"]
