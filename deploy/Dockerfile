# Built by deploy/build-image, which lays out the context: lib/ and an empty root/data/.
ARG BASE=eclipse-temurin:25-jre
FROM ${BASE}

COPY --chown=10001:10001 root/ /
COPY lib/ /opt/superstep/lib/

# Any option of the superstep command can be given as a variable: --peers is SUPERSTEP_PEERS.
ENV SUPERSTEP_DIR=/data \
    SUPERSTEP_HOST=0.0.0.0 \
    SUPERSTEP_HTTP_PORT=7421 \
    SUPERSTEP_PORT=7420
USER 10001:10001
WORKDIR /data
EXPOSE 7420 7421

# A JVM takes options from these variables. They are meant for the server: with -Xms1g or another
# collector, the check's own JVM would not start.
HEALTHCHECK --interval=5s --timeout=10s --start-period=120s \
  CMD ["env", "-u", "JDK_JAVA_OPTIONS", "-u", "JAVA_TOOL_OPTIONS", "-u", "_JAVA_OPTIONS", \
  "java", "-Xmx16m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-cp", "/opt/superstep/lib/cli.jar", "dev.superstep.cli.HealthCheck"]

# Half of the memory is left to the mapped index files. -Xmx in JDK_JAVA_OPTIONS overrides that.
ENTRYPOINT ["java", "--add-modules=jdk.incubator.vector", "--enable-native-access=ALL-UNNAMED", \
  "--sun-misc-unsafe-memory-access=allow", "-XX:MaxRAMPercentage=50", "-XX:+ExitOnOutOfMemoryError", \
  "-XX:+UseCompactObjectHeaders", "-cp", "/opt/superstep/lib/*", "dev.superstep.cli.Superstep"]
CMD ["--help"]
