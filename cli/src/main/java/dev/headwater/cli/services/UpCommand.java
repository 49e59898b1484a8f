package dev.headwater.cli.services;

import dev.headwater.cli.common.Lifetime;
import dev.headwater.cli.common.ServiceCommand;
import dev.headwater.swarm.policy.Tuning;
import dev.headwater.tracker.TrackerSettings;
import java.io.IOException;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code headwater up}: runs the server, the tracker and by default an embedded PostgreSQL on one machine. */
@Command(
        name = "up",
        description = "Run the server and the tracker in one process, with a PostgreSQL of their own.",
        footer = {
            "",
            "Example:",
            "  headwater up --data /srv/headwater --port 8080 --public-url http://origin.example:8080"
        })
public final class UpCommand extends ServiceCommand {
    @Mixin
    private ServerOptions options;

    @Mixin
    private ListenOptions listen;

    @Mixin
    private TrackerOptions tracker;

    @Mixin
    private DatabaseOptions databaseOptions;

    @Mixin
    private ReplicationOptions replicas;

    @Override
    protected String start(Lifetime lifetime) throws IOException {
        Tuning tuning = options.tuning(replicas);
        Endpoint endpoint = listen.claim(true);
        TrackerSettings trackerSettings = tracker.settings(endpoint);
        Optional<Database> external =
                replicas.hasRedis() ? Optional.of(databaseOptions.require()) : databaseOptions.connect();
        Origin origin = new Origin(lifetime, options.data());
        Database database = external.isPresent() ? external.get() : origin.embeddedDatabase();
        origin.serve(
                endpoint,
                database,
                replicas.connect(lifetime),
                options.settings(origin, tuning, null),
                trackerSettings);
        return "Headwater is up at " + endpoint.localUrl();
    }
}
