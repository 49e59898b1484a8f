package dev.headwater.server.internal.http;

import io.netty.handler.codec.http.HttpHeaders;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;

/** Negotiates compression with a client (RFC 9110, 12.5.3), and compresses with gzip. */
public final class ContentCoding {
    private static final Pattern ENTRY = Pattern.compile("([a-z]+)(;q=(1.*|0\\.0*[1-9].*))?");

    private ContentCoding() {}

    /** Whether {@code Accept-Encoding} names the coding with a weight above zero. */
    public static boolean isAccepted(String coding, HttpHeaders request) {
        return Arrays.stream(request.get("Accept-Encoding", "")
                        .toLowerCase(Locale.ROOT)
                        .replace(" ", "")
                        .split(","))
                .map(ENTRY::matcher)
                .anyMatch(entry -> entry.matches() && entry.group(1).equals(coding));
    }

    /** Tells caches that another client may get this resource in another coding. */
    public static void setVary(HttpHeaders response) {
        response.set("Vary", "Accept-Encoding");
    }

    public static byte[] gzip(byte[] content) throws IOException {
        ByteArrayOutputStream compressed = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(compressed)) {
            out.write(content);
        }
        return compressed.toByteArray();
    }
}
