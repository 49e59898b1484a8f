package dev.headwater.cli.services;

import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The flags that name an external PostgreSQL. */
final class DatabaseOptions {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--jdbc-url",
            paramLabel = "URL",
            description = "The catalog's PostgreSQL, as jdbc:postgresql://HOST:PORT/DATABASE")
    private @Nullable String url;

    @Option(names = "--jdbc-user", paramLabel = "NAME", description = "The database user, unless the URL has one")
    private @Nullable String user;

    @Option(
            names = "--jdbc-password",
            paramLabel = "SECRET",
            description = "The database password; safer as HEADWATER_JDBC_PASSWORD")
    private @Nullable String password;

    @Option(
            names = "--jdbc-pool-size",
            paramLabel = "N",
            description =
                    "The maximum number of database connections, 2 or more. Default: " + Database.DEFAULT_POOL_SIZE)
    private int poolSize = Database.DEFAULT_POOL_SIZE;

    /** Checks that the database can be reached. The result is empty if no --jdbc-url was given. */
    Optional<Database> connect() throws IOException {
        try {
            return url == null ? Optional.empty() : Optional.of(new Database(url, user, password, poolSize).checked());
        } catch (FormatException e) {
            throw new ParameterException(command.commandLine(), e.getMessage(), e);
        }
    }

    Database require() throws IOException {
        return connect()
                .orElseThrow(() -> new ParameterException(
                        command.commandLine(), "--jdbc-url is needed: services that run apart share a PostgreSQL"));
    }
}
