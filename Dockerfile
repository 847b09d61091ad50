FROM python:3.11-slim AS build

RUN python -m venv /opt/bidpack
COPY . /src
RUN /opt/bidpack/bin/pip install --no-cache-dir --constraint /src/constraints.txt /src


FROM python:3.11-slim

COPY --from=build /opt/bidpack /opt/bidpack
RUN useradd --uid 10001 --create-home bidpack \
    && install -d -o bidpack -g bidpack -m 700 /data /var/cache/bidpack

# The cache stays writable: numba compiles again on a processor unlike the one that built the image.
ENV PATH=/opt/bidpack/bin:$PATH \
    NUMBA_CACHE_DIR=/var/cache/bidpack \
    BIDPACK_DATA_DIR=/data \
    BIDPACK_HOST=0.0.0.0
USER 10001
WORKDIR /home/bidpack
RUN python -c "from bidpack.solving import warm_up; warm_up()"

EXPOSE 8000
# Refuses to start until there is an API key, or with --allow-unauthenticated.
CMD ["bidpack", "serve"]
