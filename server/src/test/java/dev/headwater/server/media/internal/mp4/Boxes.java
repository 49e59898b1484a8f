package dev.headwater.server.media.internal.mp4;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Builds MP4 boxes for tests. */
public final class Boxes {
    private Boxes() {}

    public static byte[] box(String type, byte[]... contents) {
        byte[] body = join(contents);
        return join(ints(8 + body.length), type.getBytes(UTF_8), body);
    }

    public static byte[] ints(int... values) {
        ByteBuffer bytes = ByteBuffer.allocate(4 * values.length);
        bytes.asIntBuffer().put(values);
        return bytes.array();
    }

    public static byte[] join(byte[]... parts) {
        ByteArrayOutputStream joined = new ByteArrayOutputStream();
        Arrays.stream(parts).forEach(joined::writeBytes);
        return joined.toByteArray();
    }
}
