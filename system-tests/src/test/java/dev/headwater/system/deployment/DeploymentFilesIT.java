package dev.headwater.system.deployment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Manifests;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Nginx;
import dev.headwater.system.rig.Origins;
import dev.headwater.system.rig.OutsideDatabase;
import dev.headwater.system.rig.Ports;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.StagedImage;
import dev.headwater.system.rig.StartOrder;
import io.fabric8.kubernetes.api.model.KubernetesResource;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.springframework.util.ReflectionUtils;
import tools.jackson.databind.JsonNode;

/**
 * The files for Compose and Kubernetes, as far as they can be checked with no container engine.
 *
 * <p>The files in {@code k8s} must pass {@code kubectl kustomize} and strict parsing against the Kubernetes, Gateway
 * API and Prometheus Operator models, and the Compose file must pass {@code docker-compose config}. Each service and
 * load test is started with those files' settings, from a file tree laid out by the Dockerfile's instructions.
 */
@Order(StartOrder.EARLY)
class DeploymentFilesIT {
    private static final Map<String, String> SECRETS =
            Map.of("HEADWATER_ADMIN_TOKEN", Program.TOKEN, "POSTGRES_PASSWORD", "one", "GRAFANA_PASSWORD", "two");

    /** Both services must be able to start at once on an empty database with a connection pool of this size. */
    private static final int SMALLEST_POOL = 2;

    private static final KubernetesSerialization MODEL = new KubernetesSerialization();

    @Test
    void everyManifestFitsTheKubernetesModelWithNoFieldToSpare() {
        List<JsonNode> resources = all();

        assertThat(resources)
                .hasSizeGreaterThan(15)
                .allSatisfy(resource ->
                        assertThat(unknownFields(resource.toString())).isEmpty());
        String server =
                Manifests.find(resources, "Deployment", "headwater-server").toString();
        assertThat(unknownFields(server.replace("\"periodSeconds\":10", "\"periodSecond\":10")))
                .containsExactly("periodSecond");
        String route = Manifests.find(resources, "HTTPRoute", "headwater").toString();
        assertThat(unknownFields(route.replace("\"request\"", "\"requests\""))).containsOnly("requests");
        assertThat(unknownFields(server.replace("apps/v1", "apps/v9"))).contains("spec");
        assertThatThrownBy(() -> unknownFields(server.replace("\"periodSeconds\":10", "\"periodSeconds\":\"often\"")))
                .isInstanceOf(RuntimeException.class);
    }

    @Test
    void everySelectorFindsPodsAndEveryNamedPortIsOneOfTheirs() {
        List<JsonNode> resources = all();
        List<JsonNode> pods = resources.stream()
                .map(resource -> resource.at("/spec/template"))
                .filter(JsonNode::isObject)
                .toList();

        for (JsonNode resource : resources) {
            JsonNode selector = resource.at("/spec/podSelector").isObject()
                    ? resource.at("/spec/podSelector")
                    : resource.at("/spec/selector");
            if (selector.isObject()) {
                Map<String, String> labels =
                        Manifests.settings(selector.has("matchLabels") ? selector.get("matchLabels") : selector);
                List<String> named = Stream.of("port", "targetPort")
                        .flatMap(field -> resource.findValues(field).stream())
                        .filter(JsonNode::isString)
                        .map(JsonNode::asString)
                        .toList();
                assertThat(pods)
                        .as("the pods of %s", resource)
                        .filteredOn(pod -> Manifests.settings(pod.at("/metadata/labels"))
                                .entrySet()
                                .containsAll(labels.entrySet()))
                        .isNotEmpty()
                        .allSatisfy(pod -> assertThat(
                                        pod.at("/spec/containers/0/ports").findValuesAsString("name"))
                                .containsAll(named));
            }
        }
        assertThat(Manifests.find(resources, "Ingress", "headwater").findValues("service"))
                .hasSize(3)
                .allSatisfy(backend -> assertThat(Manifests.find(
                                        resources,
                                        "Service",
                                        backend.get("name").asString())
                                .at("/spec/ports")
                                .findValues("name"))
                        .contains(backend.at("/port/name")));
    }

    @Test
    void everyPodRunsThisReleaseAsTheImagesUserWhoIsNotRoot() throws IOException {
        String version = StagedImage.staged()
                .run(Map.of(), List.of("--version"))
                .finish()
                .output()
                .strip()
                .split(" ")[1];
        String user = StagedImage.staged().user();

        assertThat(user).matches("[1-9]\\d+:[1-9]\\d+");
        assertThat(all().stream()
                        .map(resource -> resource.at("/spec/template/spec"))
                        .filter(JsonNode::isObject))
                .hasSize(3)
                .allSatisfy(pod -> {
                    assertThat(pod.at("/containers/0/image").asString()).isEqualTo("headwater:" + version);
                    assertThat(pod.at("/securityContext/runAsUser") + ":" + pod.at("/securityContext/runAsGroup"))
                            .isEqualTo(user);
                });
        assertThat(Media.filesOf(StagedImage.staged().layers().get(0)))
                .hasSizeGreaterThan(50)
                .noneMatch(jar -> jar.toString().endsWith(version + ".jar"));
    }

    @Test
    void composeHasNoDefaultPassword() {
        assertThat(SECRETS.keySet()).allSatisfy(name -> {
            Map<String, String> others = new HashMap<>(SECRETS);
            others.remove(name);
            Program.Result refused = Manifests.composed(others);
            assertThat(refused.status()).isNotZero();
            assertThat(refused.errors()).contains("set " + name + " in .env");
        });
    }

    @Test
    void composesServicesPassTheirHealthChecksAndCarryBothFleets() throws Exception {
        JsonNode services = Manifests.parse(
                        Manifests.composed(SECRETS).succeeded().output())
                .get(0)
                .get("services");
        Map<String, Integer> ports = Map.of("server", Ports.free(), "tracker", Ports.free());
        Map<String, Integer> management = Map.of("server", Ports.free(), "tracker", Ports.free());
        Function<String, Map<String, String>> here = service -> Map.of(
                "8080", ports.get("server").toString(),
                "6969", ports.get("tracker").toString(),
                "9090", management.get(service).toString(),
                "http://tracker:6969/announce", Ports.urlOf(ports.get("tracker")) + "/announce");
        try (OutsideDatabase database = OutsideDatabase.start();
                Program server = run(services.get("server"), here.apply("server"), database);
                Program tracker = run(services.get("tracker"), here.apply("tracker"), database);
                Nginx proxy = Nginx.before(List.of(server.url()), List.of(tracker.url()))) {
            management.forEach((service, port) -> {
                List<String> check = Manifests.strings(services.at("/" + service + "/healthcheck/test"));
                assertThat(Http.text(check.get(check.size() - 1).replace(":9090", ":" + port)))
                        .contains("\"UP\"");
                assertThat(Http.metric(Ports.urlOf(port), "hikaricp_connections_max"))
                        .isEqualTo(SMALLEST_POOL);
            });
            Origins.publish(proxy.url(), "film", Media.noise(2, 100_000));

            List<JsonNode> job = Manifests.kustomized("k8s/loadtest");
            JsonNode shard = job.get(0).at("/spec/template/spec/containers/0");
            Map<String, String> ofTheShard = Manifests.environmentOf(shard, job, Map.of());
            assertThat(Stream.of("completions", "parallelism")
                            .map(field -> job.get(0).at("/spec/" + field).asString()))
                    .containsOnly(ofTheShard.get("HEADWATER_SHARDS"));
            try (Program first = fleet(
                            Manifests.settings(services.at("/fleet/environment")),
                            services.at("/fleet/command"),
                            proxy);
                    Program second = fleet(ofTheShard, shard.get("args"), proxy)) {
                assertThat(first.finish().succeeded().errors()).contains("4 agents play");
                assertThat(Http.json(second.finish().succeeded().output())
                                .get("viewers")
                                .asInt())
                        .isOne();
            }
        }
    }

    private static Program run(JsonNode service, Map<String, String> addresses, OutsideDatabase database)
            throws IOException {
        Map<String, String> settings = Manifests.settings(service.get("environment"));
        settings.replaceAll(
                (name, value) -> name.endsWith("JDBC_URL") ? database.jdbcUrl() : addresses.getOrDefault(value, value));
        settings.put("HEADWATER_HOST", "127.0.0.1");
        settings.put("HEADWATER_JDBC_POOL_SIZE", Integer.toString(SMALLEST_POOL));
        return StagedImage.staged()
                .run(
                        settings,
                        Manifests.strings(service.get("command")).stream()
                                .map(word -> addresses.getOrDefault(word, word))
                                .toList());
    }

    /** Runs the load test with four viewers, who all come at once. */
    private static Program fleet(Map<String, String> settings, JsonNode arguments, Nginx proxy) throws IOException {
        settings.replace("HEADWATER_SERVER", proxy.url().toString());
        settings.replace("HEADWATER_VIEWERS", "4");
        settings.put("HEADWATER_SET", "arrivals.rate=20/s");
        Map<String, String> addresses =
                Map.of("http://proxy:8080", proxy.url().toString(), "0.0.0.0:9464", "127.0.0.1:0");
        return StagedImage.staged()
                .run(
                        settings,
                        Manifests.strings(arguments).stream()
                                .map(word -> addresses.getOrDefault(word, word))
                                .toList());
    }

    private static List<JsonNode> all() {
        return Stream.of("k8s", "k8s/gateway", "k8s/monitoring", "k8s/loadtest")
                .flatMap(folder -> Manifests.kustomized(folder).stream())
                .toList();
    }

    /**
     * Lists the fields that the Kubernetes client's model does not know. The model keeps such fields aside at every
     * depth, and does the same with a whole resource of an unknown kind.
     */
    private static List<String> unknownFields(String json) {
        List<String> found = new ArrayList<>();
        collectUnknown(MODEL.unmarshal(json, KubernetesResource.class), found);
        return found;
    }

    private static void collectUnknown(Object value, List<String> found) {
        if (value instanceof Collection<?> items) {
            items.forEach(item -> collectUnknown(item, found));
        } else if (value instanceof KubernetesResource) {
            ReflectionUtils.doWithFields(
                    value.getClass(),
                    field -> {
                        ReflectionUtils.makeAccessible(field);
                        if (field.getName().equals("additionalProperties")) {
                            ((Map<?, ?>) field.get(value)).keySet().forEach(name -> found.add(name.toString()));
                        } else {
                            collectUnknown(field.get(value), found);
                        }
                    },
                    ReflectionUtils.COPYABLE_FIELDS);
        }
    }
}
