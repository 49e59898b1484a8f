package dev.headwater.server.media.internal.mp4;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.headwater.server.media.Limits;
import dev.headwater.server.media.MediaFiles;
import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Set;

/** The top-level boxes of an MP4 file or segment. Only those that are asked for are read into memory. */
final class Mp4File {
    private static final Set<String> OPENING_BOXES =
            Set.of("ftyp", "styp", "sidx", "emsg", "prft", "moov", "moof", "mdat", "free", "skip", "wide", "pnot");

    private final MediaFiles files;
    private final String path;

    /**
     * Receives each top-level box. The message of a {@link FormatException} that it throws should start with "it" or
     * "its", because the file's name is put before it.
     */
    interface Visitor {
        void visit(Box.Header header, long offset) throws IOException;
    }

    Mp4File(MediaFiles files, String path) {
        this.files = files;
        this.path = path;
    }

    static boolean recognises(ByteBuffer start) {
        return start.remaining() >= 8
                && OPENING_BOXES.contains(ISO_8859_1.decode(start.slice(4, 4)).toString());
    }

    /**
     * Visits the top-level boxes. It refuses a file whose last box runs past its end, or is a 'moof' with no media
     * after it.
     */
    void walk(Visitor visitor) throws IOException {
        long length = files.lengthOf(path).orElseThrow();
        try {
            long offset = 0;
            String lastType = "";
            for (int boxes = 0; length - offset >= 8; boxes++) {
                if (boxes > Limits.MAX_SEGMENTS) {
                    throw new FormatException("it has more than " + Limits.MAX_SEGMENTS + " top-level boxes");
                }
                long remaining = length - offset;
                ByteBuffer start = files.read(path, offset, (int) Math.min(remaining, Box.MAX_HEADER_BYTES));
                if (isTrailer(start, remaining)) {
                    break;
                }
                Box.Header header = Box.Header.read(start, remaining);
                visitor.visit(header, offset);
                offset += header.totalLength();
                lastType = header.type();
            }
            if (lastType.equals("moof")) {
                throw new FormatException("it is cut off after a 'moof' box");
            }
        } catch (FormatException e) {
            throw error(e.getMessage());
        } catch (BufferUnderflowException e) {
            throw error("a box is shorter than its contents");
        }
    }

    /** Recognises the bytes that some tagging tools and cameras append after the last box. Players ignore them. */
    private static boolean isTrailer(ByteBuffer start, long remaining) {
        long length = Integer.toUnsignedLong(start.getInt(start.position()));
        return !recognises(start) && (length > remaining || (length > 1 && length < 8));
    }

    Box load(Box.Header header, long offset) throws IOException {
        if (header.totalLength() > Limits.MAX_MP4_INDEX_BYTES) {
            throw new FormatException("its '" + header.type() + "' box is larger than the limit of 64 MiB");
        }
        return new Box(
                header.type(),
                files.read(path, offset + header.headerLength(), (int) header.totalLength() - header.headerLength()));
    }

    FormatException error(String cause) {
        return new FormatException(path + " is not a whole MP4 file: " + cause);
    }
}
