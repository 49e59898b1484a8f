package dev.headwater.cli.catalog;

import dev.headwater.cli.common.Environment;
import dev.headwater.cli.common.Progress;
import dev.headwater.cli.common.Terminal;
import dev.headwater.cli.ffmpeg.HlsPackager;
import dev.headwater.server.api.TitleView;
import dev.headwater.server.media.Inspector;
import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Checks a title on the publisher's disk, and then uploads it. */
@Command(
        name = "publish",
        description = {
            "Publish a video file, an HLS playlist or DASH manifest with the files that it names, or a whole folder.",
            "If the upload breaks off, the same command resumes it."
        },
        footer = {
            "",
            "Examples:",
            "  HEADWATER_ADMIN_TOKEN=$(cat headwater-data/admin-token) headwater publish film.mp4 --id film",
            "  headwater publish camera.mov --id holiday --package hls"
        })
public final class PublishCommand implements Callable<Integer> {

    @Spec
    private CommandSpec command;

    @Parameters(paramLabel = "PATH", description = "The file, playlist, manifest or folder")
    private Path path;

    @Option(names = "--id", paramLabel = "ID", required = true, description = "The title's name in URLs")
    private TitleId id;

    @Option(names = "--private", description = "Only viewers with a token may play it; see 'headwater token'")
    private boolean isPrivate;

    @Option(
            names = "--entry",
            paramLabel = "FILE",
            description = "The file in the folder that players open. Needed only if there are several candidates")
    private @Nullable String entry;

    @Option(
            names = "--duration",
            paramLabel = "TIME",
            description = "The duration of a file that is not MP4, HLS or DASH, such as 95m. Default: ask ffprobe")
    private @Nullable Duration duration;

    @Option(
            names = "--package",
            paramLabel = "hls",
            description = "Encode the file into HLS renditions of several bit rates with ffmpeg, and publish those")
    private @Nullable String packaging;

    @Option(
            names = "--work-dir",
            paramLabel = "DIR",
            description = "The folder that keeps the output of --package until it is published."
                    + " Default: ~/.cache/headwater/ladders")
    private Path workDir = Path.of(System.getProperty("user.home"), ".cache", "headwater", "ladders");

    @Mixin
    private AdminOptions admin;

    @Option(names = "--json", description = "Print the title as JSON")
    private boolean json;

    @Override
    public Integer call() throws IOException {
        Environment.refuseMisspeltPrivate(command.commandLine());
        CatalogClient client = admin.client();
        PublishResult result = packaging == null ? publishUnchanged(client) : packageAndPublish(client);
        CatalogClient.Published published = result.published();
        TitleView title = published.title();
        result.warnings().forEach(warning -> printMessage("warning: " + warning));
        PrintWriter out = command.commandLine().getOut();
        if (json) {
            out.println(result.toJson());
        } else {
            out.println((published.created() ? "Published " + id : id + " was already published with this content")
                    + " (" + TitleText.summary(title) + ")");
            out.println(TitleText.playUrl(admin.server(), title));
        }
        return CommandLine.ExitCode.OK;
    }

    private PublishResult publishUnchanged(CatalogClient client) throws IOException {
        LocalTitle local = LocalTitle.at(path, entry, duration);
        if (duration != null && local.givenMillis().isEmpty()) {
            printMessage("warning: --duration is not used, since " + local.entry() + " tells its own times");
        }
        client.checkToken();
        return new PublishResult(upload(client, local), List.of());
    }

    private PublishResult packageAndPublish(CatalogClient client) throws IOException {
        if (!"hls".equalsIgnoreCase(packaging) || entry != null || duration != null) {
            throw new ParameterException(
                    command.commandLine(), "--package must be hls, and goes with neither --entry nor --duration");
        }
        HlsPackager packager = new HlsPackager(path, workDir);
        // Given a truncated file, ffmpeg would encode the part that is there and report success.
        try (LocalFiles source = LocalFiles.asNamedFrom(
                Objects.requireNonNull(path.toAbsolutePath().getParent()))) {
            Inspector.checkNotCutOff(source, path.getFileName().toString());
        }
        client.checkToken();
        if (packager.isEncoded()) {
            printMessage("Taking the ladder that an earlier try left in " + packager.folder());
        } else if (client.isTaken(id)) {
            // Two encodings are seldom identical, so the server would refuse this one after all the work.
            throw new IOException("the id '" + id + "' is taken; choose another, or delete that title first");
        } else {
            printMessage("Encoding " + packager.summary());
            try (Progress progress = Progress.ofShare("Encoding")) {
                packager.encode(progress::reach);
            }
        }
        CatalogClient.Published published = upload(client, LocalTitle.at(packager.folder(), HlsPackager.ENTRY));
        PublishResult result = new PublishResult(published, packager.warnings());
        packager.discard();
        return result;
    }

    private CatalogClient.Published upload(CatalogClient client, LocalTitle local) throws IOException {
        try (Progress progress = Progress.ofBytes("Uploading", local.bytes())) {
            return client.publish(id, local, isPrivate, progress::add, this::printMessage);
        }
    }

    private void printMessage(String message) {
        command.commandLine().getErr().println(Terminal.plain(message));
    }
}
