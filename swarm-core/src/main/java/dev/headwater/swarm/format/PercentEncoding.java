package dev.headwater.swarm.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

/** Percent-encoding (RFC 3986) of raw bytes. An info hash is not text, so no character set is involved. */
public final class PercentEncoding {
    private static final String HEX_DIGITS = "0123456789ABCDEF";

    private PercentEncoding() {}

    public static String encode(Bytes bytes) {
        StringBuilder encoded = new StringBuilder();
        for (int i = 0; i < bytes.length(); i++) {
            int value = bytes.at(i);
            if (isUnreserved(value)) {
                encoded.append((char) value);
            } else {
                encoded.append('%').append(HEX_DIGITS.charAt(value >> 4)).append(HEX_DIGITS.charAt(value & 15));
            }
        }
        return encoded.toString();
    }

    /** Decodes the escapes. A percent sign that does not start one is kept as it is, as browsers do. */
    public static Bytes decode(Bytes encoded) {
        byte[] decoded = new byte[encoded.length()];
        int length = 0;
        int i = 0;
        while (i < encoded.length()) {
            boolean mayBeEscape = encoded.at(i) == '%' && i + 2 < encoded.length();
            int escaped = mayBeEscape ? Bytes.hexPair(encoded.at(i + 1), encoded.at(i + 2)) : -1;
            decoded[length++] = (byte) (escaped < 0 ? encoded.at(i) : escaped);
            i += escaped < 0 ? 1 : 3;
        }
        return Bytes.adopt(decoded).slice(0, length);
    }

    /** Decodes part of a request line, which HTTP servers hand over with one character for each byte. */
    public static Bytes decodeRequested(String part) {
        return decode(Bytes.adopt(part.getBytes(ISO_8859_1)));
    }

    public static boolean isAsciiLetterOrDigit(int c) {
        return (c >= '0' && c <= '9') || (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z');
    }

    private static boolean isUnreserved(int value) {
        return isAsciiLetterOrDigit(value) || "-._~".indexOf(value) >= 0;
    }
}
