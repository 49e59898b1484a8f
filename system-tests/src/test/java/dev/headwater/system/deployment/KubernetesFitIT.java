package dev.headwater.system.deployment;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.cli.ParsedCommand;
import dev.headwater.system.rig.Manifests;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.StartOrder;
import io.fabric8.kubernetes.api.model.Quantity;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import picocli.CommandLine.Model.CommandSpec;
import tools.jackson.databind.JsonNode;

/** Tests that k8s/ works with the defaults of what it runs on: ingress controllers, gateways, PostgreSQL and EKS. */
@Order(StartOrder.BRIEF)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class KubernetesFitIT {
    /** PostgreSQL's default max_connections, less its superuser_reserved_connections. */
    private static final int DATABASE_CONNECTIONS = 100 - 3;

    /** A node of 20 GiB, less about 4.5 GB for its system and images, and the 15% that the kubelet keeps free. */
    private static final long FREE_BYTES_OF_AN_EKS_NODE = (20L << 30) * 85 / 100 - 4_500_000_000L;

    private static final long LARGEST_TITLE_BYTES = 4_000_000_000L;
    private static final String SERVER = "headwater-server";
    private static final String TRACKER = "headwater-tracker";

    private List<JsonNode> base;
    private List<JsonNode> gateway;

    @BeforeAll
    void read() {
        base = Manifests.kustomized("k8s");
        gateway = Manifests.kustomized("k8s/gateway");
    }

    @Test
    void aRollOutAtTheAutoscalersMaximumFitsPostgresqlsDefaultConnections() {
        int connections = Stream.of(SERVER, TRACKER)
                .mapToInt(name -> mostPodsOf(name) * this.<Integer>optionOf(name, "--jdbc-pool-size"))
                .sum();

        assertThat(connections).isBetween(1, DATABASE_CONNECTIONS);
    }

    @Test
    void twoServersFitTheDiskOfADefaultEksNodeAndEachHasRoomForItsCacheAndATitle() {
        String request =
                containerOf(SERVER).at("/resources/requests/ephemeral-storage").asString();
        long bytes = Quantity.getAmountInBytes(new Quantity(request)).longValueExact();

        assertThat(2 * bytes).as("an old server and its replacement").isLessThanOrEqualTo(FREE_BYTES_OF_AN_EKS_NODE);
        assertThat(this.<Long>optionOf(SERVER, "--s3-cache-size") + LARGEST_TITLE_BYTES)
                .isLessThanOrEqualTo(bytes);
    }

    @Test
    void theUdpTrackerIsPublicOnEksAndSeesItsPeersAddresses() {
        JsonNode service = Manifests.find(base, "Service", "headwater-tracker-udp");

        assertThat(Manifests.settings(service.at("/metadata/annotations")))
                .containsEntry("service.beta.kubernetes.io/aws-load-balancer-scheme", "internet-facing")
                .as("the controller leaks a load balancer whose type changes")
                .doesNotContainKey("service.beta.kubernetes.io/aws-load-balancer-type");
        assertThat(service.at("/spec/externalTrafficPolicy").asString()).isEqualTo("Local");
    }

    @Test
    void bothServicesGetTheSentinelsPasswordAndMayReachTheirPort() {
        assertThat(Stream.of(SERVER, TRACKER).map(name -> this.<String>optionOf(name, "--redis-sentinel-password")))
                .containsOnly("of the Sentinels");
        assertThat(Manifests.find(base, "NetworkPolicy", "headwater-services")
                        .at("/spec/egress")
                        .findValuesAsString("port"))
                .contains("26379");
    }

    @Test
    void bothNginxControllersPassUploadsAndWebSocketsAndLogNoToken() throws IOException {
        Map<String, String> annotations =
                Manifests.settings(Manifests.find(base, "Ingress", "headwater").at("/metadata/annotations"));
        JsonNode values = Manifests.parse(Files.readString(Program.ROOT.resolve("k8s/f5-values.yaml")))
                .get(0);

        assertThat(annotations)
                .containsEntry("nginx.org/client-max-body-size", "0")
                .containsEntry("nginx.org/proxy-read-timeout", "6h")
                .containsEntry("nginx.org/websocket-services", ingressBackendOf("/announce"))
                .containsEntry("nginx.ingress.kubernetes.io/proxy-body-size", "0")
                .containsEntry("nginx.ingress.kubernetes.io/proxy-read-timeout", "21600")
                .containsEntry("nginx.ingress.kubernetes.io/enable-access-log", "false");
        assertThat(annotations.keySet())
                .as("F5's controller rejects an Ingress with a snippet, unless snippets are turned on")
                .noneMatch(name -> name.contains("snippet"));
        assertThat(Manifests.settings(values.at("/controller/config/entries")))
                .containsEntry("access-log-off", "true")
                .containsEntry("error-log-level", "crit");
    }

    @Test
    void theRouteLeadsWhereTheIngressDoesAndCutsNoLongResponse() {
        JsonNode route = Manifests.find(gateway, "HTTPRoute", "headwater");

        assertThat(route.at("/spec/rules").findValuesAsString("value")).contains("/announce", "/scrape", "/");
        for (JsonNode rule : route.at("/spec/rules")) {
            String backend = rule.at("/backendRefs/0/name").asString();
            JsonNode port = Manifests.find(base, "Service", backend).at("/spec/ports/0");
            assertThat(rule.at("/backendRefs/0/port")).isEqualTo(port.get("port"));
            assertThat(port.path("appProtocol").asString("").equals("kubernetes.io/ws"))
                    .isEqualTo(backend.equals(TRACKER));
            for (String path : rule.get("matches").findValuesAsString("value")) {
                assertThat(backend).isEqualTo(ingressBackendOf(path));
                assertThat(rule.at("/timeouts/request").asString("")).isEqualTo(path.equals("/api") ? "6h" : "0s");
            }
        }
    }

    @Test
    void theRouteIsOnTheGatewayWhosePodsTheNetworkPolicyLetsIn() {
        JsonNode route = Manifests.find(gateway, "HTTPRoute", "headwater");
        String parent = route.at("/spec/parentRefs/0/name").asString();
        JsonNode listener = Manifests.find(gateway, "Gateway", parent).at("/spec/listeners/0");
        JsonNode tls = Manifests.find(base, "Ingress", "headwater").at("/spec/tls/0");
        JsonNode policy = Manifests.find(gateway, "NetworkPolicy", "headwater-gateway");

        assertThat(List.of(listener.get("hostname"), route.at("/spec/hostnames/0")))
                .containsOnly(tls.at("/hosts/0"));
        assertThat(listener.at("/tls/certificateRefs/0/name")).isEqualTo(tls.get("secretName"));
        assertThat(Manifests.settings(policy.at("/spec/ingress/0/from/0/podSelector/matchLabels")))
                .isEqualTo(Map.of("gateway.networking.k8s.io/gateway-name", parent));
        assertThat(base)
                .as("what a cluster without the Gateway API applies")
                .noneMatch(resource -> resource.get("apiVersion").asString().startsWith("gateway."));
    }

    @Test
    void nginxGatewayFabricIsToldWhatItDoesNotReadFromTheRoute() {
        List<JsonNode> resources = Manifests.kustomized("k8s/gateway-nginx");
        JsonNode client = Manifests.find(resources, "ClientSettingsPolicy", "headwater");
        JsonNode proxy = Manifests.find(resources, "ProxySettingsPolicy", "headwater");
        JsonNode parameters =
                Manifests.find(resources, "Gateway", "headwater").at("/spec/infrastructure/parametersRef");

        assertThat(client.at("/spec/body/maxSize").asString()).isEqualTo("0");
        assertThat(proxy.at("/spec/timeout/read").asString()).isEqualTo("6h");
        assertThat(Stream.of(client.at("/spec/targetRef"), proxy.at("/spec/targetRefs/0"))
                        .map(target -> targetOf(target, resources)))
                .containsOnly(Manifests.find(gateway, "HTTPRoute", "headwater"));
        JsonNode logging = targetOf(parameters, resources).at("/spec/logging");
        assertThat(logging.at("/accessLog/disable").asBoolean()).isTrue();
        assertThat(logging.get("errorLevel").asString()).isEqualTo("crit");
    }

    /** A roll-out stops one more old pod each time that a new one has been ready for minReadySeconds. */
    private int mostPodsOf(String name) {
        JsonNode deployment = Manifests.find(base, "Deployment", name).get("spec");
        int surge = deployment.at("/strategy/rollingUpdate/maxSurge").asInt();
        double secondsToStop =
                deployment.at("/template/spec/terminationGracePeriodSeconds").asInt();
        int stopping = surge
                * (int) Math.ceil(
                        secondsToStop / deployment.path("minReadySeconds").asInt(1));
        JsonNode autoscaler = Manifests.find(base, "HorizontalPodAutoscaler", name);
        return autoscaler.at("/spec/maxReplicas").asInt() + surge + stopping;
    }

    /** The value that the product itself reads from the container's arguments and environment, or its default. */
    private <T> T optionOf(String deployment, String option) {
        JsonNode container = containerOf(deployment);
        Map<String, String> secret = Map.of("HEADWATER_REDIS_SENTINEL_PASSWORD", "of the Sentinels");
        CommandSpec command = ParsedCommand.of(
                Manifests.strings(container.get("args")), Manifests.environmentOf(container, base, secret));
        return command.findOption(option).getValue();
    }

    private JsonNode containerOf(String deployment) {
        return Manifests.find(base, "Deployment", deployment).at("/spec/template/spec/containers/0");
    }

    /** The Ingress lists its longer prefixes first. */
    private String ingressBackendOf(String path) {
        return Manifests.find(base, "Ingress", "headwater")
                .at("/spec/rules/0/http/paths")
                .valueStream()
                .filter(rule -> path.startsWith(rule.get("path").asString()))
                .findFirst()
                .orElseThrow()
                .at("/backend/service/name")
                .asString();
    }

    private static JsonNode targetOf(JsonNode reference, List<JsonNode> resources) {
        return Manifests.find(
                resources,
                reference.get("kind").asString(),
                reference.get("name").asString());
    }
}
