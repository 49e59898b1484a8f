package dev.headwater.system.rig;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** One HTTP/1.1 connection, on which a test chooses every byte and when it is sent. */
public final class RawClient implements AutoCloseable {
    public static final String ADMIN = "Authorization: Bearer " + Program.TOKEN;

    private final Socket socket;
    private final InputStream input;

    /** The headers' names are in lower case. */
    public record Response(int status, Map<String, String> headers, byte[] body) {
        public JsonNode json() {
            return Http.json(new String(body, UTF_8));
        }
    }

    public RawClient(URI service) throws IOException {
        this(service, null);
    }

    /** The certificate is needed only for HTTPS. */
    public RawClient(URI service, Certificate certificate) throws IOException {
        socket = service.getScheme().equals("https")
                ? certificate.trust().getSocketFactory().createSocket(service.getHost(), service.getPort())
                : new Socket(service.getHost(), service.getPort());
        socket.setSoTimeout(30_000);
        socket.setTcpNoDelay(true);
        input = new BufferedInputStream(socket.getInputStream());
    }

    /** Returns the head of a request. The line has the method and the target, as in "GET /health". */
    public static String head(String line, String... headers) {
        return line + " HTTP/1.1\r\nHost: localhost\r\n"
                + Stream.of(headers).map(header -> header + "\r\n").collect(Collectors.joining()) + "\r\n";
    }

    public RawClient send(String text) throws IOException {
        socket.getOutputStream().write(text.getBytes(UTF_8));
        return this;
    }

    public Response ask(String line, String... headers) throws IOException {
        return send(head(line, headers)).next();
    }

    /** Publishes a folder. The title is its id, and any query. */
    public Response publish(String title, Path folder) throws IOException {
        byte[] archive = Media.tar(folder);
        send(head("PUT /api/v1/titles/" + title, ADMIN, "Content-Length: " + archive.length));
        socket.getOutputStream().write(archive);
        return next();
    }

    /** The next response, which must have a Content-Length or no body. */
    public Response next() throws IOException {
        Response head = nextHead();
        int length = Integer.parseInt(head.headers().getOrDefault("content-length", "0"));
        return new Response(head.status(), head.headers(), input.readNBytes(length));
    }

    /** Reads the next response's status and headers, and leaves its body unread. */
    public Response nextHead() throws IOException {
        String status = line();
        assertThat(status).startsWith("HTTP/1.1 ");
        Map<String, String> headers = new HashMap<>();
        for (String line = line(); !line.isEmpty(); line = line()) {
            String[] header = line.split(": ", 2);
            headers.put(header[0].toLowerCase(Locale.ROOT), header[1]);
        }
        return new Response(Integer.parseInt(status.split(" ")[1]), headers, new byte[0]);
    }

    public boolean isSilentFor(Duration time) throws IOException {
        socket.setSoTimeout((int) time.toMillis());
        return catchThrowable(input::read) instanceof SocketTimeoutException;
    }

    public void closeOwnSide() throws IOException {
        socket.shutdownOutput();
    }

    /** Waits for the other side to close, and gives what came before that. */
    public byte[] rest() throws IOException {
        return input.readAllBytes();
    }

    private String line() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int read = input.read(); read != '\n'; read = input.read()) {
            assertThat(read).as("the connection's next byte").isNotNegative();
            line.append((char) read);
        }
        return line.toString().strip();
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
