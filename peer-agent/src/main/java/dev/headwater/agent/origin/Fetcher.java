package dev.headwater.agent.origin;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.origin.PieceRequest;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.UnknownHostException;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.nio.ByteBuffer;
import java.nio.channels.UnresolvedAddressException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Flow;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Fetches small HTTP answers whole. Futures complete on the event loop; a failure's cause names what went wrong. */
public final class Fetcher {
    /** A slow answer may take as long as it needs, but not fall silent for longer than this. */
    private static final Duration SILENCE = Duration.ofSeconds(10);

    private final HttpClient client = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(Duration.ofSeconds(5))
            .build();
    private final EventLoop loop;

    /** A whole answer, whatever its status. */
    public record Answer(int status, HttpHeaders headers, Bytes body) {
        public Optional<String> header(String name) {
            return headers.firstValue(name);
        }
    }

    /** Hears, on the event loop, how an answer comes along. Nothing follows its end. */
    interface Listener {
        void onHead(HttpResponse.ResponseInfo head);

        default void onFirstByte(byte first) {}

        default void onBytes(int count) {}

        default void onEnd() {}
    }

    public Fetcher(EventLoop loop) {
        this.loop = loop;
    }

    /** The words of a future's failure. */
    public static String describe(Throwable failure) {
        Throwable cause =
                failure instanceof CompletionException && failure.getCause() != null ? failure.getCause() : failure;
        return Objects.requireNonNullElse(cause.getMessage(), cause.toString());
    }

    /** Says why a request to a URL failed; the JDK's client often gives no message at all. */
    public static String explain(URI url, Throwable failure) {
        String cause = describe(failure);
        for (Throwable link = failure; link != null; link = link.getCause()) {
            if (link instanceof UnresolvedAddressException || link instanceof UnknownHostException) {
                cause = "no such host";
            } else if (link instanceof HttpTimeoutException || link instanceof SocketTimeoutException) {
                cause = "no answer in time";
                break;
            } else if (link instanceof ConnectException) {
                cause = Objects.requireNonNullElse(link.getMessage(), "nothing is listening there");
            }
        }
        return "cannot reach " + url.getScheme() + "://" + url.getRawAuthority() + ": " + cause;
    }

    CompletableFuture<Answer> send(String method, URI url, Map<String, String> headers, int maxBytes) {
        return send(method, url, headers, maxBytes, head -> {});
    }

    /** Cancelling the future closes the connection. */
    CompletableFuture<Answer> send(
            String method, URI url, Map<String, String> headers, int maxBytes, Listener listener) {
        HttpRequest.Builder request = HttpRequest.newBuilder(url)
                .method(method, HttpRequest.BodyPublishers.noBody())
                .header("User-Agent", PieceRequest.USER_AGENT);
        headers.forEach(request::header);
        CompletableFuture<Answer> answer = new CompletableFuture<>();
        Consumer<Runnable> untilTheEnd = news -> loop.execute(() -> {
            if (!answer.isDone()) {
                news.run();
            }
        });
        Body body = new Body(maxBytes, news -> untilTheEnd.accept(() -> news.accept(listener)));
        CompletableFuture<HttpResponse<Bytes>> exchange = client.sendAsync(request.build(), head -> {
            untilTheEnd.accept(() -> listener.onHead(head));
            return body;
        });
        answer.whenComplete((whole, failure) -> {
            listener.onEnd();
            if (!exchange.isDone()) {
                exchange.cancel(true);
            }
        });
        Future<?> watchdog = loop.scheduleAtFixedRate(
                () -> {
                    if (body.silence().compareTo(SILENCE) > 0) {
                        answer.completeExceptionally(
                                new IOException(explain(url, new HttpTimeoutException("silence"))));
                    }
                },
                1,
                1,
                TimeUnit.SECONDS);
        exchange.whenCompleteAsync(
                (response, failure) -> {
                    watchdog.cancel(false);
                    if (failure == null) {
                        answer.complete(new Answer(response.statusCode(), response.headers(), response.body()));
                    } else {
                        answer.completeExceptionally(new IOException(explain(url, failure), failure));
                    }
                },
                loop);
        return answer;
    }

    /** Gathers a body up to a limit, and notes when the last of it came. */
    private static final class Body implements HttpResponse.BodySubscriber<Bytes> {
        private final int maxBytes;
        private final Consumer<Consumer<Listener>> tell;
        private final List<ByteBuffer> parts = new ArrayList<>();
        private final CompletableFuture<Bytes> whole = new CompletableFuture<>();
        private long length;
        private Runnable abort = () -> {};
        private volatile long heardAtNanos = System.nanoTime();

        Body(int maxBytes, Consumer<Consumer<Listener>> tell) {
            this.tell = tell;
            this.maxBytes = maxBytes;
        }

        Duration silence() {
            return Duration.ofNanos(System.nanoTime() - heardAtNanos);
        }

        @Override
        public void onSubscribe(Flow.Subscription subscription) {
            abort = subscription::cancel;
            subscription.request(Long.MAX_VALUE);
        }

        @Override
        public void onNext(List<ByteBuffer> more) {
            heardAtNanos = System.nanoTime();
            int count = more.stream().mapToInt(ByteBuffer::remaining).sum();
            tell.accept(listener -> listener.onBytes(count));
            if (length == 0) {
                more.stream()
                        .filter(ByteBuffer::hasRemaining)
                        .findFirst()
                        .map(part -> part.get(part.position()))
                        .ifPresent(first -> tell.accept(listener -> listener.onFirstByte(first)));
            }
            length += count;
            if (length > maxBytes) {
                whole.completeExceptionally(new IOException("the answer is longer than " + maxBytes + " bytes"));
                abort.run();
            } else {
                parts.addAll(more);
            }
        }

        @Override
        public void onError(Throwable failure) {
            whole.completeExceptionally(failure);
        }

        @Override
        public void onComplete() {
            if (!whole.isDone()) {
                ByteBuffer joined = ByteBuffer.allocate((int) length);
                parts.forEach(joined::put);
                whole.complete(Bytes.adopt(joined.array()));
            }
        }

        @Override
        public CompletableFuture<Bytes> getBody() {
            return whole;
        }
    }
}
