package dev.headwater.cli.common;

import java.net.URI;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The option of every command that talks to a server. */
public final class ServerOption {
    @Option(
            names = "--server",
            paramLabel = "URL",
            defaultValue = "http://127.0.0.1:8080",
            description = "The Headwater server. Default: http://127.0.0.1:8080")
    private URI url;

    @Mixin
    TrustOption trust;

    public URI url() {
        return url;
    }
}
