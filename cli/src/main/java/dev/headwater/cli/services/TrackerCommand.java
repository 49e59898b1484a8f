package dev.headwater.cli.services;

import dev.headwater.cli.common.Lifetime;
import dev.headwater.cli.common.ServiceCommand;
import dev.headwater.tracker.TrackerSettings;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code headwater tracker}: runs the tracker without the server. */
@Command(
        name = "tracker",
        description = "Run the tracker alone, for the titles in a server's PostgreSQL.",
        footer = {"", "Example:", "  headwater tracker --port 6969 --jdbc-url jdbc:postgresql://db.example/headwater"})
public final class TrackerCommand extends ServiceCommand {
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
        replicas.check();
        Endpoint endpoint = listen.claim(true);
        TrackerSettings settings = tracker.settings(endpoint);
        Database database = databaseOptions.require();
        Replication replication = replicas.connect(lifetime);
        lifetime.start(() -> Services.start(endpoint, database, replication, null, settings));
        return "The tracker is up at " + endpoint.localUrl();
    }
}
