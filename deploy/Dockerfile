# From the project's root: docker build -f deploy/Dockerfile -t headwater:0.1.0 .

FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/root/.m2 deploy/make-layers /layers

FROM eclipse-temurin:17-jre
# curl is for Compose's health checks.
RUN apt-get update \
    && apt-get install -y --no-install-recommends curl \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --home-dir /data --shell /usr/sbin/nologin headwater \
    && install -d -o headwater -g headwater /data
# The libraries seldom change, so a new release is a layer of a few megabytes.
COPY --from=build /layers/libraries/ /opt/headwater/
COPY --from=build /layers/application/ /opt/headwater/
ENV HEADWATER_DATA=/data
ENV JAVA_OPTS="-XX:MaxRAMPercentage=60 -XX:+ExitOnOutOfMemoryError"
USER 10001:10001
WORKDIR /data
EXPOSE 8080 8080/udp
ENTRYPOINT ["/opt/headwater/headwater"]
CMD ["up"]
