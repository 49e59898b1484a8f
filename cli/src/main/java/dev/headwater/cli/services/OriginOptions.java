package dev.headwater.cli.services;

import dev.headwater.server.ServerSettings;
import dev.headwater.server.api.AdminToken;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.policy.Policy;
import dev.headwater.swarm.policy.Tuning;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The server's own options. */
final class OriginOptions {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--data",
            paramLabel = "DIR",
            defaultValue = "headwater-data",
            description = "Where everything is kept. Default: ./headwater-data")
    private Path data;

    @Option(
            names = "--public-url",
            paramLabel = "URL",
            description =
                    "Where viewers reach this server, for .torrent files. Default: the host that each request names")
    private @Nullable URI publicUrl;

    @Option(
            names = "--admin-token",
            paramLabel = "SECRET",
            description = "What writes must show; safer as HEADWATER_ADMIN_TOKEN."
                    + " Default: one that is made and kept in DIR/admin-token")
    private @Nullable AdminToken adminToken;

    @Option(
            names = "--policy",
            paramLabel = "NAME",
            completionCandidates = PolicyNames.class,
            description = "How peers behave: ${COMPLETION-CANDIDATES}. Default: smpr")
    private Policy policy = Policy.DEFAULT;

    @Option(
            names = "--set",
            paramLabel = "KEY=VALUE",
            split = ",",
            description = "Tune the policy, such as cpa-ttl=2; may be repeated")
    private Map<String, String> settings = new LinkedHashMap<>();

    Path data() {
        return data;
    }

    Tuning tuning() {
        Tuning tuning = Tuning.DEFAULTS;
        try {
            for (Map.Entry<String, String> setting : settings.entrySet()) {
                tuning = tuning.with(setting.getKey(), setting.getValue());
            }
        } catch (FormatException e) {
            throw new ParameterException(command.commandLine(), e.getMessage(), e);
        }
        return tuning;
    }

    ServerSettings settings(Origin origin, Tuning tuning, @Nullable URI trackerUrl) throws IOException {
        AdminToken token = adminToken != null ? adminToken : origin.storedToken();
        return new ServerSettings(origin.mediaFolder(), token, publicUrl, trackerUrl, policy, tuning);
    }

    /** For the help text. */
    static final class PolicyNames implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return Arrays.stream(Policy.values()).map(Policy::label).iterator();
        }
    }
}
