package dev.headwater.cli.catalog;

import dev.headwater.cli.common.Terminal;
import dev.headwater.server.api.TitleView;
import dev.headwater.server.api.UploadRequest;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.PercentEncoding;
import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.nio.file.FileSystemException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Uploads one title. After an interruption it asks the server how many bytes it has, compares their checksum with the
 * local files, and resumes.
 *
 * <p>The answer to the last request may be lost. A server with a bucket answers 423 while it works and remembers the
 * result, so the uploader waits and resends nothing. With a disk, it sends the title once more. If that answer is lost
 * too and the id has a title by then, it stops and says so.
 */
final class Uploader {
    private static final String UPLOADS = "/api/v1/uploads";
    /** A proxy may pass a request on only when it has all of it, and most limit its size: Cloudflare to 100 MB. */
    private static final long PART_BYTES = 64 << 20;
    /** The delays between attempts that make no progress. They add up to a minute. */
    private static final List<Integer> RETRY_SECONDS = List.of(1, 2, 4, 8, 15, 15, 15);
    /**
     * Statuses worth a retry: 404 for a ticket lost in a restart, 408 for a slow link, and 503 for a database outage.
     */
    private static final Set<Integer> TRANSIENT_STATUSES = Set.of(404, 408, 503);

    /** The status of a server that has all the bytes, and is still storing them. */
    private static final int LOCKED = 423;

    private static final long WRITE_TIMEOUT_NANOS = TimeUnit.MINUTES.toNanos(2);

    private final ApiConnection api;
    private final TitleId id;
    private final LocalTitle title;
    private final boolean isPrivate;
    private final LongConsumer progress;
    private final Consumer<String> onMessage;
    private final LocalContent content;

    private boolean serverHasAnswered;
    private long sent;
    private long confirmedBytes;
    private int triesWithoutProgress;
    /** How often a proxy has stopped waiting for the answer to the title's last bytes. */
    private int lastPartTimeouts;
    /** The request whose body is being written. A write has no time limit of its own. */
    private volatile @Nullable HttpURLConnection writing;

    private volatile long wroteAtNanos;

    /** All of the title has been sent, and no further try can learn what became of it. */
    private static final class Unconfirmed extends IOException {
        Unconfirmed(String message, IOException cause) {
            super(message, cause);
        }
    }

    Uploader(
            ApiConnection api,
            TitleId id,
            LocalTitle title,
            boolean isPrivate,
            LongConsumer progress,
            Consumer<String> onMessage) {
        this.api = api;
        this.id = id;
        this.title = title;
        this.isPrivate = isPrivate;
        this.progress = progress;
        this.onMessage = onMessage;
        this.content = new LocalContent(title.files());
    }

    CatalogClient.Published run() throws IOException {
        ScheduledExecutorService watchdog = Executors.newSingleThreadScheduledExecutor();
        watchdog.scheduleWithFixedDelay(this::abortStalledWrite, 5, 5, TimeUnit.SECONDS);
        try (content) {
            while (true) {
                try {
                    return attempt();
                } catch (IOException failure) {
                    waitToRetry(failure);
                }
            }
        } finally {
            watchdog.shutdownNow();
        }
    }

    private CatalogClient.Published attempt() throws IOException {
        UploadRequest.Granted granted = declare();
        serverHasAnswered = true;
        long offset = granted.offset();
        if (offset < 0 || offset > title.bytes() || content.crc32c(offset) != granted.crc32c()) {
            onMessage.accept("The files have changed since an earlier try, so the upload starts again");
            offset = 0;
        } else if (offset > 0) {
            onMessage.accept("Resuming after " + Terminal.size(offset) + " of " + Terminal.size(title.bytes()));
        }
        addProgress(offset - sent);
        while (true) {
            confirm(offset);
            long end = Math.min(title.bytes(), offset + PART_BYTES);
            HttpURLConnection request = send(granted.ticket(), offset, end);
            byte[] answer = offset < end && end == title.bytes() ? answerToLastPart(request) : api.answer(request);
            if (end == title.bytes()) {
                return new CatalogClient.Published(
                        api.parse(answer, TitleView.class), request.getResponseCode() == 201);
            }
            offset = end;
        }
    }

    /**
     * The server answers the last part only when it has stored the title, and a proxy may not wait so long. A server
     * with a bucket keeps that answer for the next try. One with a disk does not, so the whole title is sent again. If
     * that ends the same way while the title is there, every further try would too.
     */
    private byte[] answerToLastPart(HttpURLConnection request) throws IOException {
        try {
            return api.answer(request);
        } catch (ApiConnection.Refused refusal) {
            if (refusal.isProxyTimeout()
                    && ++lastPartTimeouts > 1
                    && new CatalogClient(api.server(), api.token()).isTaken(id)) {
                throw new Unconfirmed(
                        "the server has a title '" + id + "' now, but it cannot confirm that it is this one: "
                                + refusal.getMessage()
                                + "; run the same command with a --server that has no such proxy",
                        refusal);
            }
            throw refusal;
        }
    }

    private UploadRequest.Granted declare() throws IOException {
        List<UploadRequest.@Nullable File> files = new ArrayList<>();
        title.files().forEach(file -> files.add(new UploadRequest.File(file.path(), file.length())));
        OptionalLong millis = title.givenMillis();
        byte[] body = ApiConnection.JSON.writeValueAsBytes(new UploadRequest(
                id.value(),
                title.entry(),
                millis.isPresent() ? (double) millis.getAsLong() / 1000 : null,
                files,
                isPrivate));
        HttpURLConnection request = open("POST", UPLOADS, "application/json");
        try (OutputStream output = request.getOutputStream()) {
            output.write(body);
        } catch (IOException e) {
            throw api.unreachable(e);
        }
        return api.parse(api.answer(request), UploadRequest.Granted.class);
    }

    private HttpURLConnection send(String ticket, long from, long to) throws IOException {
        String target = UPLOADS + "/" + PercentEncoding.encode(Bytes.utf8(ticket)) + "?offset=" + from;
        HttpURLConnection request = open("PUT", target, "application/octet-stream");
        request.setFixedLengthStreamingMode(to - from);
        wroteAtNanos = System.nanoTime();
        writing = request;
        try {
            OutputStream output = request.getOutputStream();
            content.copy(from, to, output, this::addProgress);
            output.close();
            return request;
        } catch (IOException e) {
            request.disconnect();
            throw e instanceof FileSystemException ? e : api.unreachable(e);
        } finally {
            writing = null;
        }
    }

    private HttpURLConnection open(String method, String target, String contentType) throws IOException {
        HttpURLConnection request = api.open(method, target);
        request.setRequestProperty("Content-Type", contentType);
        request.setDoOutput(true);
        request.setReadTimeout(ApiConnection.millisToRead(title.bytes()));
        return request;
    }

    private void waitToRetry(IOException failure) throws IOException {
        if (failure instanceof ApiConnection.Refused busy && busy.status() == LOCKED) {
            onMessage.accept("The server is still storing the title");
            pause(10);
            return;
        }
        if (!isTransient(failure)) {
            throw failure;
        }
        if (triesWithoutProgress == RETRY_SECONDS.size()) {
            throw new IOException(
                    "the upload broke off (" + failure.getMessage()
                            + "); run the same command within a day to resume it",
                    failure);
        }
        int seconds = RETRY_SECONDS.get(triesWithoutProgress++);
        onMessage.accept("The upload broke off (" + failure.getMessage() + "); trying again in " + seconds + " s");
        pause(seconds);
    }

    /**
     * Returns whether a failure is worth a retry. Before the server's first answer, a failure most likely means a wrong
     * address, and is reported at once. A proxy's error is retried even then, because the server reads all that it has
     * of an earlier upload before it answers.
     */
    private boolean isTransient(IOException failure) {
        if (failure instanceof ApiConnection.Refused refusal) {
            return refusal.isFromProxy() || (serverHasAnswered && TRANSIENT_STATUSES.contains(refusal.status()));
        }
        return serverHasAnswered && !(failure instanceof FileSystemException || failure instanceof Unconfirmed);
    }

    private static void pause(int seconds) throws InterruptedIOException {
        try {
            TimeUnit.SECONDS.sleep(seconds);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("the upload was stopped");
        }
    }

    private void confirm(long offset) {
        if (offset > confirmedBytes) {
            confirmedBytes = offset;
            triesWithoutProgress = 0;
        }
    }

    private void addProgress(long bytes) {
        sent += bytes;
        wroteAtNanos = System.nanoTime();
        progress.accept(bytes);
    }

    private void abortStalledWrite() {
        HttpURLConnection request = writing;
        if (request != null && System.nanoTime() - wroteAtNanos > WRITE_TIMEOUT_NANOS) {
            request.disconnect();
        }
    }
}
