package dev.headwater.system.rig;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A real nginx, as the proxy of deploy/nginx or as a CDN. */
public final class Nginx implements AutoCloseable {
    private final Path folder = TempFiles.folder();
    private final Program program;
    private final int port;

    /** Runs nginx as a single process, so that it needs no other user and leaves no worker behind. */
    private Nginx(int port, String http) throws IOException {
        this.port = port;
        String temporary = Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
                .map(kind -> kind + "_temp_path " + kind + ";")
                .collect(Collectors.joining("\n"));
        Path configuration = Files.writeString(
                folder.resolve("nginx.conf"),
                "daemon off; master_process off; pid pid; error_log stderr; events {}\n" + "http {\naccess_log off;\n"
                        + temporary + "\n" + http + "}\n");
        program = Program.start(Tools.nginx(), "-p", folder, "-e", "stderr", "-c", configuration);
        Ports.awaitOpen(port, program);
    }

    /** Starts the reverse proxy of deploy/nginx/headwater.conf, with these replicas as its upstreams. */
    public static Nginx before(List<URI> servers, List<URI> trackers) throws IOException {
        int port = Ports.free();
        String shipped = Files.readString(Program.ROOT.resolve("deploy/nginx/headwater.conf"));
        return new Nginx(
                port,
                withReplicas(withReplicas(shipped, "server:8080", servers), "tracker:6969", trackers)
                        .replace("listen 8080", "listen 127.0.0.1:" + port));
    }

    /**
     * Starts a CDN that caches for a day whatever its origin does not forbid, errors included. The header X-Cache says
     * whether a response came from the cache.
     */
    public static Nginx cdn(int port, URI origin) throws IOException {
        return new Nginx(port, """
                proxy_cache_path cache keys_zone=cdn:1m;
                server {
                    listen 127.0.0.1:%d;
                    location / {
                        proxy_pass %s;
                        proxy_cache cdn;
                        proxy_cache_lock on;
                        proxy_cache_valid any 1d;
                        add_header X-Cache $upstream_cache_status always;
                    }
                }
                """.formatted(port, origin));
    }

    public URI url() {
        return Ports.urlOf(port);
    }

    public List<Path> cachedFiles() throws IOException {
        return Media.filesOf(folder.resolve("cache"));
    }

    private static String withReplicas(String configuration, String name, List<URI> replicas) {
        assertThat(configuration).contains("server " + name);
        return configuration.replaceAll(
                "server " + name + "(.*)",
                replicas.stream()
                        .map(replica -> "server " + replica.getAuthority() + "$1")
                        .collect(Collectors.joining("\n")));
    }

    @Override
    public void close() {
        program.close();
    }
}
