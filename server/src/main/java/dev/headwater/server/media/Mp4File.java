package dev.headwater.server.media;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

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

    /** May throw {@link FormatException} with a cause that starts "it" or "its". */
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

    /** Refuses a file whose last box runs past its end, or is a fragment without its media. */
    void walk(Visitor visitor) throws IOException {
        long length = files.lengthOf(path).orElseThrow();
        try {
            long offset = 0;
            String lastType = "";
            for (int boxes = 0; length - offset >= 8; boxes++) {
                if (boxes > Limits.MAX_SEGMENTS) {
                    throw new FormatException("it has more than " + Limits.MAX_SEGMENTS + " top-level boxes");
                }
                long room = length - offset;
                ByteBuffer start = files.read(path, offset, (int) Math.min(room, Box.LONGEST_HEADER));
                if (isTrailer(start, room)) {
                    break;
                }
                Box.Header header = Box.Header.read(start, room);
                visitor.visit(header, offset);
                offset += header.totalLength();
                lastType = header.type();
            }
            if (lastType.equals("moof")) {
                throw new FormatException("it is cut off after a 'moof' box");
            }
        } catch (FormatException e) {
            throw fault(e.getMessage());
        } catch (BufferUnderflowException e) {
            throw fault("a box is shorter than its contents");
        }
    }

    /** Taggers and cameras append bytes that are no box. Players pass over them. */
    private static boolean isTrailer(ByteBuffer start, long room) {
        long length = Integer.toUnsignedLong(start.getInt(start.position()));
        return !recognises(start) && (length > room || (length > 1 && length < 8));
    }

    Box load(Box.Header header, long offset) throws IOException {
        if (header.totalLength() > Limits.MAX_MP4_INDEX_BYTES) {
            throw new FormatException("its '" + header.type() + "' box is larger than the limit of 64 MiB");
        }
        return new Box(
                header.type(),
                files.read(path, offset + header.headerLength(), (int) header.totalLength() - header.headerLength()));
    }

    FormatException fault(String cause) {
        return new FormatException(path + " is not a whole MP4 file: " + cause);
    }
}
