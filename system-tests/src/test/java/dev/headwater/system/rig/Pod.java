package dev.headwater.system.rig;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * Runs a container of k8s/ as a local process. Its arguments, settings and probes come from the manifest, and only the
 * addresses are changed. It has an egress limit that no test reaches, because with a limit the scheduler sends all its
 * events through Redis.
 */
public final class Pod implements AutoCloseable {
    private final JsonNode container;
    private final Map<String, String> settings;
    private final List<String> arguments;
    private final Map<String, Integer> ports = Map.of("http", Ports.free(), "management", Ports.free());
    private Program program;

    /**
     * Each of the changes must name a setting that the container already has, so that the manifest cannot lose one
     * unnoticed.
     */
    Pod(
            List<JsonNode> resources,
            String deployment,
            Map<String, String> secret,
            Map<String, String> changes,
            URI tracker) {
        container = Manifests.find(resources, "Deployment", deployment).at("/spec/template/spec/containers/0");
        settings = Manifests.environmentOf(container, resources, secret);
        assertThat(settings).containsKeys(changes.keySet().toArray(String[]::new));
        settings.putAll(changes);
        settings.putAll(Map.of("HEADWATER_HOST", "127.0.0.1", "HEADWATER_EGRESS_LIMIT", "400mbit"));
        assertThat(settings.put(
                        "HEADWATER_MANAGEMENT_PORT", ports.get("management").toString()))
                .isEqualTo(declared("management"));
        List<String> written = Manifests.strings(container.get("args"));
        assertThat(written).contains("--port=" + declared("http"));
        String service = "http://headwater-tracker:"
                + Manifests.find(resources, "Service", "headwater-tracker")
                        .at("/spec/ports/0/port")
                        .asString();
        arguments = written.stream()
                .map(word -> word.startsWith("--port=")
                        ? "--port=" + ports.get("http")
                        : word.replace(service, String.valueOf(tracker)))
                .toList();
        assertThat(arguments).noneMatch(word -> word.contains("headwater-tracker"));
    }

    /** Starts the container from the image's files, with an empty disk. */
    public void start() throws IOException {
        program = StagedImage.staged().run(settings, arguments);
    }

    /** Starts it from the checkout's jars, which takes half the time. */
    public void startQuickly() {
        Map<String, String> withADisk = new HashMap<>(settings);
        withADisk.put("HEADWATER_DATA", TempFiles.folder().toString());
        program = Program.headwaterWith(withADisk, arguments.toArray());
    }

    public void awaitReady() {
        program.url();
        assertThat(Stream.of("startupProbe", "livenessProbe", "readinessProbe").map(this::probe))
                .containsOnly(200);
    }

    public int probe(String kind) {
        JsonNode get = container.get(kind).get("httpGet");
        return Http.get(Ports.urlOf(ports.get(get.get("port").asString()))
                        + get.get("path").asString())
                .statusCode();
    }

    public URI url() {
        return Ports.urlOf(ports.get("http"));
    }

    public URI management() {
        return Ports.urlOf(ports.get("management"));
    }

    public double metric(String prefix) {
        return Http.metric(management(), prefix);
    }

    public Program program() {
        return program;
    }

    private String declared(String port) {
        return container
                .get("ports")
                .valueStream()
                .filter(entry -> entry.get("name").asString().equals(port))
                .map(entry -> entry.get("containerPort").asString())
                .findFirst()
                .orElseThrow();
    }

    @Override
    public void close() {
        if (program != null) {
            program.kill();
        }
    }
}
