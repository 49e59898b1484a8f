package dev.headwater.system.deployment;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.headwater.backplane.edge.Network;
import dev.headwater.system.rig.Http;
import dev.headwater.system.rig.Manifests;
import dev.headwater.system.rig.Media;
import dev.headwater.system.rig.Ports;
import dev.headwater.system.rig.Program;
import dev.headwater.system.rig.StartOrder;
import dev.headwater.system.rig.TempFiles;
import dev.headwater.system.rig.Tools;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/**
 * Tests that a viewer's address reaches the services of the Compose stack. It covers the network's settings and the
 * proxy, but not Docker's own forwarding.
 */
@Order(StartOrder.BRIEF)
class ComposeNetworkIT {
    @Test
    void theNetworkHasIpv6AndTheServicesBelieveTheProxyInBothFamiliesAndTheCdn() {
        Map<String, String> variables = Map.of(
                "HEADWATER_ADMIN_TOKEN", Program.TOKEN,
                "POSTGRES_PASSWORD", "one",
                "GRAFANA_PASSWORD", "two",
                "CDN_NETWORKS", "192.0.2.0/24,2001:db8::/32");
        JsonNode stack = Manifests.parse(
                        Manifests.composed(variables).succeeded().output())
                .get(0);

        assertThat(stack.at("/networks/default/enable_ipv6").asBoolean(false)).isTrue();
        List<Network> subnets = stack.at("/networks/default/ipam").findValuesAsString("subnet").stream()
                .map(Network::parse)
                .toList();
        assertThat(Stream.of("proxy", "server", "tracker", "fleet").flatMap(name -> addressesOf(stack, name).stream()))
                .doesNotHaveDuplicates()
                .allMatch(address -> subnets.stream()
                        .anyMatch(
                                subnet -> subnet.contains(Network.parse(address).address())));
        for (String service : List.of("server", "tracker")) {
            assertThat(Manifests.settings(stack.at("/services/" + service + "/environment")))
                    .containsEntry(
                            "HEADWATER_TRUSTED_PROXY",
                            String.join(",", addressesOf(stack, "proxy")) + "," + variables.get("CDN_NETWORKS"))
                    .containsEntry("HEADWATER_UNLIMITED", String.join(",", addressesOf(stack, "fleet")));
        }
    }

    @Test
    void theProxyTakesIpv6AndAddsItsClientAfterThoseThatACdnHasNamed() throws IOException {
        Tools.requireIpv6();
        HttpServer echo = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        echo.createContext("/", exchange -> {
            byte[] header =
                    exchange.getRequestHeaders().getFirst("X-Forwarded-For").getBytes(UTF_8);
            exchange.sendResponseHeaders(200, header.length);
            exchange.getResponseBody().write(header);
            exchange.close();
        });
        echo.start();
        int port = Ports.free();
        try (Program nginx = startProxy(port, echo.getAddress().getPort())) {
            Ports.awaitOpen(port, nginx);

            assertThat(Http.text("http://[::1]:" + port + "/announce")).isEqualTo("::1");
            assertThat(Http.get("http://[::1]:" + port + "/announce", "X-Forwarded-For", "192.0.2.7")
                            .body())
                    .asString(UTF_8)
                    .isEqualTo("192.0.2.7, ::1");
        } finally {
            echo.stop(0);
        }
    }

    /**
     * Starts nginx with the whole folder that Compose mounts, changed only to listen on loopback and to run as one
     * process of this user.
     */
    private static Program startProxy(int port, int upstreamPort) throws IOException {
        Path folder = TempFiles.folder();
        String temporaryFolders = Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
                .map(kind -> kind + "_temp_path " + kind + ";")
                .collect(Collectors.joining());
        for (Path file : Media.filesOf(Program.ROOT.resolve("deploy/nginx"))) {
            Files.writeString(
                    folder.resolve(file.getFileName()),
                    Files.readString(Program.ROOT.resolve("deploy/nginx").resolve(file))
                            .replace("user nginx;", "daemon off; master_process off; pid pid; error_log stderr;")
                            .replace("http {", "http { access_log off;" + temporaryFolders)
                            .replace("listen 8080", "listen 127.0.0.1:" + port)
                            .replace("listen [::]:8080", "listen [::1]:" + port)
                            .replaceAll("server:8080|tracker:6969", "127.0.0.1:" + upstreamPort));
        }
        return Program.start(Tools.nginx(), "-p", folder, "-e", "stderr", "-c", folder.resolve("nginx.conf"));
    }

    private static List<String> addressesOf(JsonNode stack, String service) {
        JsonNode network = stack.at("/services/" + service + "/networks/default");
        return List.of(
                network.get("ipv4_address").asString(),
                network.get("ipv6_address").asString());
    }
}
