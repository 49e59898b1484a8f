package dev.headwater.cli.catalog;

import dev.headwater.cli.common.Progress;
import dev.headwater.cli.common.Terminal;
import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Checks a title where it lies, and uploads it. */
@Command(
        name = "publish",
        description = "Publish an MP4 file, an HLS playlist with the files that it names, or a whole folder.",
        footer = {
            "",
            "Example:",
            "  HEADWATER_ADMIN_TOKEN=$(cat headwater-data/admin-token) headwater publish film.mp4 --id film"
        })
public final class PublishCommand implements Callable<Integer> {

    @Spec
    private CommandSpec command;

    @Parameters(paramLabel = "PATH", description = "The file, playlist or folder")
    private Path path;

    @Option(names = "--id", paramLabel = "ID", required = true, description = "The title's name in URLs")
    private TitleId id;

    @Option(
            names = "--entry",
            paramLabel = "FILE",
            description = "The file in the folder that a player opens, where several could be")
    private @Nullable String entry;

    @Mixin
    private AdminOptions admin;

    @Option(names = "--json", description = "Print the title as JSON")
    private boolean json;

    @Override
    public Integer call() throws IOException {
        CatalogClient client = admin.client();
        LocalTitle local = LocalTitle.at(path, entry);
        client.checkToken();
        CatalogClient.Published published = upload(client, local);
        TitleView title = published.title();
        Objects.requireNonNullElse(title.warnings(), List.<String>of())
                .forEach(warning -> command.commandLine().getErr().println("warning: " + Terminal.plain(warning)));
        PrintWriter out = command.commandLine().getOut();
        if (json) {
            out.println(CatalogClient.toJson(title));
        } else {
            out.println((published.created() ? "Published " + id : id + " was already published with this content")
                    + " (" + TitleText.summary(title) + ")");
            out.println(TitleText.playUrl(admin.server(), title));
        }
        return CommandLine.ExitCode.OK;
    }

    private CatalogClient.Published upload(CatalogClient client, LocalTitle local) throws IOException {
        try (Progress progress = Progress.ofBytes("Uploading", local.bytes())) {
            return client.publish(id, local, progress::add);
        }
    }
}
