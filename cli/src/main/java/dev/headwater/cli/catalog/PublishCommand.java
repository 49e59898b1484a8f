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
import java.util.ArrayList;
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

/** Checks a title where it lies, and uploads it. */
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
            description = "The file in the folder that a player opens, where several could be")
    private @Nullable String entry;

    @Option(
            names = "--duration",
            paramLabel = "TIME",
            description = "How long a WebM, MKV or other container plays, such as 95m. Default: ask ffprobe")
    private @Nullable Duration duration;

    @Option(
            names = "--package",
            paramLabel = "hls",
            description = "Encode the file into a bit-rate ladder with the ffmpeg on PATH, and publish that")
    private @Nullable String packaging;

    @Option(
            names = "--work-dir",
            paramLabel = "DIR",
            description = "Where the ladder is kept until it is published. Default: ~/.cache/headwater/ladders")
    private Path work = Path.of(System.getProperty("user.home"), ".cache", "headwater", "ladders");

    @Mixin
    private AdminOptions admin;

    @Option(names = "--json", description = "Print the title as JSON")
    private boolean json;

    @Override
    public Integer call() throws IOException {
        Environment.refuseMisspeltPrivate(command.commandLine());
        CatalogClient client = admin.client();
        CatalogClient.Published published = packaging == null ? publishAsItIs(client) : packageAndPublish(client);
        TitleView title = published.title();
        Objects.requireNonNullElse(title.warnings(), List.<String>of()).forEach(warning -> say("warning: " + warning));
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

    private CatalogClient.Published publishAsItIs(CatalogClient client) throws IOException {
        LocalTitle local = LocalTitle.at(path, entry, duration);
        if (duration != null && local.givenMillis().isEmpty()) {
            say("warning: --duration is not used, since " + local.entry() + " tells its own times");
        }
        client.checkToken();
        return upload(client, local);
    }

    private CatalogClient.Published packageAndPublish(CatalogClient client) throws IOException {
        if (!"hls".equalsIgnoreCase(packaging) || entry != null || duration != null) {
            throw new ParameterException(
                    command.commandLine(), "--package must be hls, and goes with neither --entry nor --duration");
        }
        HlsPackager packager = new HlsPackager(path, work);
        // ffmpeg would encode the part that is there, and call that a success.
        try (LocalFiles source = LocalFiles.asNamedFrom(
                Objects.requireNonNull(path.toAbsolutePath().getParent()))) {
            Inspector.checkNotCutOff(source, path.getFileName().toString());
        }
        client.checkToken();
        if (packager.isEncoded()) {
            say("Taking the ladder that an earlier try left in " + packager.folder());
        } else if (client.isTaken(id)) {
            // Two encodings are seldom the same to the byte, so the server would refuse this one at the end.
            throw new IOException("the id '" + id + "' is taken; choose another, or delete that title first");
        } else {
            say("Encoding " + packager.summary());
            try (Progress progress = Progress.ofShare("Encoding")) {
                packager.encode(progress::reach);
            }
        }
        CatalogClient.Published published = upload(client, LocalTitle.at(packager.folder(), HlsPackager.ENTRY));
        TitleView title = withWarnings(packager.warnings(), published.title());
        packager.discard();
        return new CatalogClient.Published(title, published.created());
    }

    /** The server sees only the ladder, so it cannot say what the source has lost. */
    private static TitleView withWarnings(List<String> ours, TitleView title) {
        List<String> warnings = new ArrayList<>(ours);
        warnings.addAll(Objects.requireNonNullElse(title.warnings(), List.of()));
        return new TitleView(
                title.id(),
                title.entry(),
                title.infoHash(),
                title.bytes(),
                title.durationSeconds(),
                title.files(),
                title.pieces(),
                title.pieceLength(),
                title.policy(),
                title.publishedAt(),
                title.swarm(),
                warnings,
                title.isPrivate());
    }

    private CatalogClient.Published upload(CatalogClient client, LocalTitle local) throws IOException {
        try (Progress progress = Progress.ofBytes("Uploading", local.bytes())) {
            return client.publish(id, local, isPrivate, progress::add, this::say);
        }
    }

    private void say(String news) {
        command.commandLine().getErr().println(Terminal.plain(news));
    }
}
