package dev.headwater.server.delivery;

import io.netty.handler.codec.http.HttpHeaders;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;

/** Which compression a client takes (RFC 9110, 12.5.3), and gzip itself. */
final class ContentCoding {
    private static final Pattern ENTRY = Pattern.compile("([a-z]+)(;q=(1.*|0\\.0*[1-9].*))?");

    private ContentCoding() {}

    /** Whether {@code Accept-Encoding} names the coding with a weight above zero. */
    static boolean isAccepted(String coding, HttpHeaders request) {
        return Arrays.stream(request.get("Accept-Encoding", "")
                        .toLowerCase(Locale.ROOT)
                        .replace(" ", "")
                        .split(","))
                .map(ENTRY::matcher)
                .anyMatch(entry -> entry.matches() && entry.group(1).equals(coding));
    }

    static byte[] gzip(byte[] content) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
            out.write(content);
        }
        return packed.toByteArray();
    }
}
