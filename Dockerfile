FROM python:3.11-slim-bookworm AS build
WORKDIR /src
COPY requirements.txt ./
RUN python -m venv /opt/jplse \
    && /opt/jplse/bin/pip install --no-cache-dir --requirement requirements.txt
COPY . .
RUN /opt/jplse/bin/pip install --no-cache-dir --constraint requirements.txt ".[redis]" \
    && /opt/jplse/bin/pip uninstall --yes pip setuptools \
    && find /opt/jplse/lib/*/site-packages/numba /opt/jplse/lib/*/site-packages/scipy \
        -name tests -prune -exec rm -r {} + \
    && find /opt/jplse -name "*.js.map" -delete

FROM python:3.11-slim-bookworm
COPY --from=build /opt/jplse /opt/jplse
# Kernels for a generic processor, as those for the builder's would be compiled again elsewhere.
# Few malloc arenas, as each request thread would otherwise hold on to its own freed memory.
ENV PATH=/opt/jplse/bin:$PATH \
    JPLSE_CACHE_DIR=/var/cache/jplse \
    NUMBA_CACHE_DIR=/var/lib/jplse \
    NUMBA_CPU_NAME=generic \
    MALLOC_ARENA_MAX=2
RUN useradd --uid 10001 --no-create-home --no-log-init jplse \
    && install --directory --owner jplse --mode 700 "$JPLSE_CACHE_DIR" "$NUMBA_CACHE_DIR"
USER 10001
RUN python -m jplse_app.components.server.warm_up
VOLUME /var/cache/jplse
EXPOSE 8050
HEALTHCHECK --start-period=60s --timeout=10s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8050); c.request('GET', '/healthz'); exit(c.getresponse().status != 200)"]
CMD ["jplse", "--host", "0.0.0.0", "--port", "8050", "--no-browser"]
