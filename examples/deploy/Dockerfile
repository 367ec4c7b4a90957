# From the repository's root:
#   docker build -f examples/deploy/Dockerfile -t ledsign2mqtt .
#   docker run -v ./config.yaml:/config/config.yaml:ro -v ledsign:/config/data --device /dev/ttyUSB0 ledsign2mqtt
FROM python:3.13-slim AS build
WORKDIR /source
COPY pyproject.toml README.md LICENSE ./
COPY bridge bridge
COPY custom_components/led_sign/lib custom_components/led_sign/lib
RUN python -m venv /opt/ledsign2mqtt && /opt/ledsign2mqtt/bin/pip install --no-cache-dir .

FROM python:3.13-slim
COPY --from=build /opt/ledsign2mqtt /opt/ledsign2mqtt
# With no mqtt.url, the bridge runs Mosquitto itself.
RUN apt-get update && apt-get install -y --no-install-recommends mosquitto && rm -rf /var/lib/apt/lists/*
RUN useradd --system --groups dialout ledsign && install -d -o ledsign /config/data
USER ledsign
VOLUME /config/data
ENTRYPOINT ["/opt/ledsign2mqtt/bin/ledsign2mqtt"]
CMD ["run", "-c", "/config/config.yaml"]
