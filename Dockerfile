ARG BUILD_IMAGE=maven:3.9-eclipse-temurin-17
ARG RUNTIME_IMAGE=eclipse-temurin:17-jre

FROM ${BUILD_IMAGE} AS build
WORKDIR /build
COPY .mvn .mvn
COPY pom.xml openapi.yaml ./
COPY src/main src/main
RUN mvn --batch-mode --quiet -Dmaven.test.skip -Dexec.skip package

FROM ${RUNTIME_IMAGE}
RUN mkdir -m 700 /data && chown 10001:10001 /data
COPY --from=build /build/target/rowan.jar /opt/rowan.jar
# Class data fits only the Java that made it, so it is made in this stage.
RUN ["java", "-jar", "/opt/rowan.jar", "train"]
USER 10001:10001
WORKDIR /data
VOLUME /data
ENV ROWAN_DATA=/data ROWAN_HOST=0.0.0.0 ROWAN_PORT=8080
EXPOSE 8080

# The jar asks for itself, so the image needs no curl. Recovery gets a minute.
HEALTHCHECK --interval=15s --timeout=10s --start-period=60s \
  CMD ["java", "-Xmx32m", "-XX:TieredStopAtLevel=1", "-XX:SharedArchiveFile=/opt/rowan.jsa", \
    "-jar", "/opt/rowan.jar", "ready"]

# Without a shell in between, the JVM gets SIGTERM, and checkpoints before it exits.
# The percentage is only a ceiling: unless the heap or the cache is sized, Rowan keeps its heap small.
# The class data needs compressed pointers, which Java would give up where that ceiling passes 32 GiB.
# Huge pages spare a new heap most of its page faults. Where the host has none, Java goes without, and is told not to warn.
# The counters that jstat reads slow the start, and a JRE has no jstat.
ENTRYPOINT ["java", "-XX:MaxRAMPercentage=60", "-XX:+UseCompressedOops", "-XX:+ExitOnOutOfMemoryError", \
  "-XX:+UseTransparentHugePages", "-Xlog:pagesize=off", "-XX:-UsePerfData", \
  "-XX:SharedArchiveFile=/opt/rowan.jsa", "-jar", "/opt/rowan.jar"]
CMD ["serve"]
