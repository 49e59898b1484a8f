package dev.headwater.agent.origin;

import static java.util.Objects.requireNonNull;

import dev.headwater.agent.http.Connections;
import dev.headwater.agent.http.Head;
import dev.headwater.agent.http.Receiver;
import dev.headwater.agent.http.Request;
import dev.headwater.agent.net.AccessLink;
import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.origin.PieceRequest;
import dev.headwater.swarm.title.PieceLayout;
import io.netty.channel.ConnectTimeoutException;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.security.cert.CertificateException;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** Fetches small HTTP answers whole. Futures complete on the event loop; a failure's cause names what went wrong. */
public final class Fetcher {

    private final Connections connections;

    /** A whole answer, whatever its status. */
    public record Answer(Head head, Bytes body) {

        public int status() {
            return head.status();
        }

        public Optional<String> header(String name) {
            return head.header(name);
        }
    }

    /** Follows a response as it arrives, on the event loop. No call comes after {@link #onEnd}. */
    interface Listener {

        void onHead(Head head);

        default void onFirstByte(byte first) {}

        default void onBytes(int count) {}

        default void onEnd() {}
    }

    public Fetcher(EventLoop loop) {
        this(new Connections(loop, AccessLink.real()));
    }

    public Fetcher(Connections connections) {
        this.connections = connections;
    }

    /** The message of a future's failure. */
    public static String describe(Throwable failure) {
        Throwable cause =
                failure instanceof CompletionException && failure.getCause() != null ? failure.getCause() : failure;
        return Objects.requireNonNullElse(cause.getMessage(), cause.toString());
    }

    /** Says why a request to a URL failed, where the failure's own message would say little. */
    public static String explain(URI url, Throwable failure) {
        return "cannot reach " + url.getScheme() + "://" + url.getRawAuthority() + ": " + causeOf(failure);
    }

    /** The same without the URL. */
    public static String causeOf(Throwable failure) {
        String cause = describe(failure);
        for (Throwable link = failure; link != null; link = link.getCause()) {
            if (link instanceof UnknownHostException) {
                cause = "no such host";
            } else if (link instanceof ConnectTimeoutException || link instanceof SocketTimeoutException) {
                cause = "no answer in time";
                break;
            } else if (link instanceof CertificateException) {
                cause = "its certificate is not believed (" + link.getMessage() + "); see --ca-cert";
                break;
            } else if (link instanceof ConnectException) {
                String message = Objects.requireNonNullElse(link.getMessage(), "refused");
                cause = message.contains("refused") ? "nothing is listening there" : message;
            }
        }
        return cause;
    }

    CompletableFuture<Answer> send(Request request, int maxBytes) {
        return send(request, maxBytes, head -> {});
    }

    /** Cancelling the future closes the connection. */
    CompletableFuture<Answer> send(Request request, int maxBytes, Listener listener) {
        Body body = new Body(maxBytes, listener);
        CompletableFuture<Void> exchange = connections.send(request.with("User-Agent", PieceRequest.USER_AGENT), body);
        CompletableFuture<Answer> answer = new CompletableFuture<>();
        answer.whenComplete((whole, failure) -> {
            exchange.cancel(false);
            listener.onEnd();
        });
        exchange.whenComplete((ended, failure) -> {
            if (failure == null) {
                answer.complete(body.answer());
            } else {
                answer.completeExceptionally(new IOException(explain(request.url(), failure), failure));
            }
        });
        return answer;
    }

    /** Gathers a body up to a limit. */
    private static final class Body implements Receiver {

        /** The most memory that is allocated on the word of a Content-Length, before the bytes have come. */
        private static final int MOST_AHEAD_BYTES = PieceLayout.MAX_PIECE_LENGTH;

        private final int maxBytes;
        private final Listener listener;
        private @Nullable Head head;
        private byte[] content = new byte[0];
        private int length;

        Body(int maxBytes, Listener listener) {
            this.maxBytes = maxBytes;
            this.listener = listener;
        }

        @Override
        public void onHead(Head first) {
            head = first;
            listener.onHead(first);
        }

        @Override
        public void onContent(ByteBuffer more) {
            int count = more.remaining();
            if (count > maxBytes - length) {
                throw new FormatException("the answer is longer than " + maxBytes + " bytes");
            }
            if (length + count > content.length) {
                long declared = Math.min(
                        MOST_AHEAD_BYTES, requireNonNull(head).contentLength().orElse(0));
                content = Arrays.copyOf(content, (int)
                        Math.min(maxBytes, Math.max(declared, Math.max(2L * length, length + count))));
            }
            more.get(content, length, count);
            length += count;
            listener.onBytes(count);
            if (length == count) {
                listener.onFirstByte(content[0]);
            }
        }

        Answer answer() {
            return new Answer(requireNonNull(head), Bytes.adopt(content).slice(0, length));
        }
    }
}
