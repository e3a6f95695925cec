# From the project's root: docker build -f docker/Dockerfile -t soar .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /src
COPY . .
RUN --mount=type=cache,target=/root/.m2 mvn -B -q -Dmaven.test.skip package \
 && mkdir /opt/soar \
 && tar xzf target/soar-*.tar.gz -C /opt/soar --strip-components=1

# The Compose file's simulated sensors, which run from source and so need a JDK.
FROM eclipse-temurin:17-jdk AS sensors
COPY --from=build /opt/soar /opt/soar
USER 10001
ENTRYPOINT ["java", "-cp", "/opt/soar/lib/*", "/opt/soar/src/examples/java/examples/EndlessSensors.java"]

# Based on glibc: on a musl image such as Alpine, RocksDB needs libstdc++ added.
FROM eclipse-temurin:17-jre AS service
COPY --from=build /opt/soar /opt/soar
RUN mkdir /var/lib/soar && chown 10001:0 /var/lib/soar
USER 10001
ENV KAFKA_STATE_DIR=/var/lib/soar/state
ENV SOAR_HTTP_HOST=0.0.0.0
ENV JAVA_OPTS=-XX:MaxRAMPercentage=50
VOLUME /var/lib/soar
EXPOSE 8080
ENTRYPOINT ["/opt/soar/bin/soar"]
CMD ["run"]
