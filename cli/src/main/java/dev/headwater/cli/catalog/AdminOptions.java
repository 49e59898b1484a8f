package dev.headwater.cli.catalog;

import dev.headwater.cli.common.ServerOption;
import dev.headwater.server.api.AdminToken;
import java.net.URI;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The options of a command that calls the API. */
final class AdminOptions {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Mixin
    private ServerOption server;

    @Option(
            names = "--admin-token",
            paramLabel = "SECRET",
            description = "The server's admin token. It is safer to set HEADWATER_ADMIN_TOKEN")
    private @Nullable AdminToken token;

    URI server() {
        return server.url();
    }

    /** Returns a client for read-only calls. They work without the admin token, but then leave out private titles. */
    CatalogClient reader() {
        return new CatalogClient(server.url(), token);
    }

    CatalogClient client() {
        if (token == null) {
            throw new ParameterException(
                    command.commandLine(),
                    "set HEADWATER_ADMIN_TOKEN; a server that made its own token keeps it in DATA/admin-token");
        }
        return new CatalogClient(server.url(), token);
    }
}
