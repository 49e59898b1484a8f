package dev.headwater.cli.services;

import dev.headwater.cli.common.Lifetime;
import dev.headwater.cli.common.ServiceCommand;
import dev.headwater.cli.common.TrustOption;
import dev.headwater.server.ServerSettings;
import dev.headwater.swarm.policy.Tuning;
import java.io.IOException;
import java.net.URI;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code headwater server}: runs the server without the tracker. */
@Command(
        name = "server",
        description = "Run the server alone: catalog, publishing and delivery.",
        footer = {
            "",
            "Example:",
            "  headwater server --data /srv/headwater --jdbc-url jdbc:postgresql://db.example/headwater \\",
            "      --tracker-url http://tracker.example:6969/announce"
        })
public final class ServerCommand extends ServiceCommand {
    @Mixin
    private ServerOptions options;

    @Mixin
    private ListenOptions listen;

    @Option(
            names = "--tracker-url",
            paramLabel = "URL",
            required = true,
            description = "The tracker's announce URL, as this server reaches it."
                    + " Viewers are told the same, unless --public-tracker-url is given")
    private URI trackerUrl;

    @Mixin
    private DatabaseOptions databaseOptions;

    @Mixin
    private ReplicationOptions replicas;

    @Mixin
    TrustOption trust;

    @Override
    protected String start(Lifetime lifetime) throws IOException {
        Tuning tuning = options.tuning(replicas);
        Endpoint endpoint = listen.claim(false);
        Database database = databaseOptions.require();
        Origin origin = new Origin(lifetime, options.data());
        ServerSettings settings = options.settings(origin, tuning, InfrastructureOptions.withDefaultPath(trackerUrl));
        origin.serve(endpoint, database, replicas.connect(lifetime), settings, null);
        return "The server is up at " + endpoint.localUrl();
    }
}
