package dev.headwater.cli.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.agent.origin.Fetcher;
import dev.headwater.server.api.AdminToken;
import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.PercentEncoding;
import dev.headwater.swarm.http.Problem;
import dev.headwater.swarm.origin.Briefing;
import dev.headwater.swarm.title.TitleId;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Calls a server's API. Every failure is an {@link IOException} whose message is fit to show. */
public final class CatalogClient {
    private static final JsonMapper JSON = new JsonMapper();
    private static final String TITLES = "/api/v1/titles";
    private static final int CONNECT_MILLIS = 5_000;
    private static final int ANSWER_MILLIS = 15_000;
    private static final int BUFFER_BYTES = 256 << 10;
    private static final int MAX_ANSWER_BYTES = 16 << 20;

    private final URI server;
    private final @Nullable AdminToken token;

    /** The title that has the id after a publish, and whether the publish made it. */
    public record Published(TitleView title, boolean created) {}

    public CatalogClient(URI server, @Nullable AdminToken token) {
        this.server = server;
        this.token = token;
    }

    /** Streams the title. {@code progress} hears of each lot of bytes as it is sent. */
    public Published publish(TitleId id, LocalTitle title, LongConsumer progress) throws IOException {
        HttpURLConnection request =
                open("PUT", TITLES + "/" + id + "?entry=" + PercentEncoding.encode(Bytes.utf8(title.entry())));
        request.setRequestProperty("Content-Type", "application/x-tar");
        request.setDoOutput(true);
        request.setChunkedStreamingMode(BUFFER_BYTES);
        // The server hashes the title before it answers, which takes time in line with its size.
        request.setReadTimeout((int) (4 * ANSWER_MILLIS + title.bytes() / 10_000));
        try {
            writeArchive(title, request.getOutputStream(), progress);
        } catch (IOException e) {
            request.disconnect();
            throw e instanceof FileSystemException
                    ? e
                    : new IOException("the upload broke off, and nothing was published: " + e.getMessage(), e);
        }
        return new Published(parse(answer(request), TitleView.class), request.getResponseCode() == 201);
    }

    void checkToken() throws IOException {
        answer(open("POST", "/api/v1/token-check"));
    }

    List<TitleView> list() throws IOException {
        List<TitleView> titles = new ArrayList<>();
        for (String after = ""; after != null; ) {
            TitleView.Page page =
                    parse(answer(open("GET", TITLES + "?limit=1000&after=" + after)), TitleView.Page.class);
            titles.addAll(page.titles());
            after = page.next();
        }
        return titles;
    }

    TitleView show(TitleId id) throws IOException {
        return parse(answer(open("GET", TITLES + "/" + id)), TitleView.class);
    }

    void delete(TitleId id) throws IOException {
        answer(open("DELETE", TITLES + "/" + id));
    }

    public Briefing briefing(TitleId id) throws IOException {
        return Briefing.decode(Bytes.adopt(answer(open("GET", Briefing.PREFIX + id))));
    }

    static String toJson(Object value) {
        return JSON.writeValueAsString(value);
    }

    /** The stream is closed only on success: closing ends the request, and the server would publish what it has. */
    private static void writeArchive(LocalTitle title, OutputStream request, LongConsumer progress) throws IOException {
        TarArchiveOutputStream tar =
                new TarArchiveOutputStream(new BufferedOutputStream(request, BUFFER_BYTES), UTF_8.name());
        tar.setLongFileMode(TarArchiveOutputStream.LONGFILE_POSIX);
        tar.setBigNumberMode(TarArchiveOutputStream.BIGNUMBER_POSIX);
        byte[] buffer = new byte[BUFFER_BYTES];
        for (Map.Entry<String, Path> file : title.files().entrySet()) {
            TarArchiveEntry entry = new TarArchiveEntry(file.getKey(), true);
            entry.setSize(Files.size(file.getValue()));
            entry.setModTime(0);
            tar.putArchiveEntry(entry);
            try (InputStream content = Files.newInputStream(file.getValue())) {
                for (int count = content.read(buffer); count >= 0; count = content.read(buffer)) {
                    tar.write(buffer, 0, count);
                    progress.accept(count);
                }
            }
            tar.closeArchiveEntry();
        }
        tar.close();
    }

    private HttpURLConnection open(String method, String target) throws IOException {
        HttpURLConnection request =
                (HttpURLConnection) URI.create(server + target).toURL().openConnection();
        request.setRequestMethod(method);
        request.setInstanceFollowRedirects(false);
        request.setConnectTimeout(CONNECT_MILLIS);
        request.setReadTimeout(ANSWER_MILLIS);
        request.setRequestProperty("Accept", "*/*");
        if (token != null) {
            request.setRequestProperty("Authorization", "Bearer " + token.reveal());
        }
        return request;
    }

    private byte[] answer(HttpURLConnection request) throws IOException {
        int status;
        byte[] body;
        try {
            status = request.getResponseCode();
            try (InputStream stream = status < 400 ? request.getInputStream() : request.getErrorStream()) {
                body = stream == null ? new byte[0] : stream.readNBytes(MAX_ANSWER_BYTES);
            }
        } catch (IOException e) {
            throw new IOException(Fetcher.explain(server, e), e);
        }
        if (status / 100 == 2) {
            return body;
        }
        if (status == 401) {
            throw new IOException(server + " refused the admin token; check HEADWATER_ADMIN_TOKEN");
        }
        boolean isProblem = String.valueOf(request.getContentType()).startsWith(Problem.CONTENT_TYPE);
        String detail = isProblem ? parse(body, JsonNode.class).path("detail").asString("") : "";
        throw new IOException(
                detail.isEmpty() ? server + " answered with status " + status + "; is it a Headwater server?" : detail);
    }

    private <T> T parse(byte[] body, Class<T> type) throws IOException {
        try {
            return JSON.readValue(body, type);
        } catch (JacksonException e) {
            throw new IOException(server + " did not answer as a Headwater server does", e);
        }
    }
}
