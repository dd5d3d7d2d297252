# From the repository's root: docker build -f deploy/Dockerfile -t shiftloom .

FROM python:3.11-slim-bookworm AS base
# LightGBM links to libgomp. Debian keeps only a package's newest version, so it cannot be pinned.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends libgomp1 \
    && rm -rf /var/lib/apt/lists/*
ENV PATH=/opt/shiftloom/bin:$PATH

FROM base AS build
WORKDIR /src
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY schemas/shiftloom_schemas schemas/shiftloom_schemas
COPY adapters adapters
COPY service service
COPY deploy/wheel deploy/wheel
# constraints.txt pins every version. The install compiles the solver, for any processor of this architecture.
# hadolint ignore=DL3013
RUN python -m venv /opt/shiftloom \
    && /opt/shiftloom/bin/pip install --no-cache-dir --constraint constraints.txt ".[lightgbm]"

FROM base
RUN useradd --uid 10001 --user-group --no-create-home --home-dir /tmp shiftloom \
    && install --directory --owner 10001 --group 0 --mode 0770 /data
COPY --from=build /opt/shiftloom /opt/shiftloom
ENV SHIFTLOOM_HOST=0.0.0.0 \
    PYTHONDONTWRITEBYTECODE=1 \
    PYTHONUNBUFFERED=1
USER 10001:10001
# SQLite, the default database, is made in the working folder.
WORKDIR /data
EXPOSE 8000
ENTRYPOINT ["/opt/shiftloom/bin/shiftloom"]
CMD ["serve"]
