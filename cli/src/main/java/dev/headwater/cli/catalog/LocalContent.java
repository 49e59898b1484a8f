package dev.headwater.cli.catalog;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntConsumer;
import java.util.zip.CRC32C;
import java.util.zip.CheckedOutputStream;
import org.jspecify.annotations.Nullable;

/** Reads a title's local files as one sequence of bytes. Any failure of the disk is a {@link FileSystemException}. */
final class LocalContent implements Closeable {
    private static final int BUFFER_BYTES = 256 << 10;

    private final NavigableMap<Long, LocalTitle.File> byOffset = new TreeMap<>();
    private final ByteBuffer buffer = ByteBuffer.allocate(BUFFER_BYTES);
    private LocalTitle.@Nullable File current;
    private @Nullable FileChannel channel;

    LocalContent(List<LocalTitle.File> files) {
        long offset = 0;
        for (LocalTitle.File file : files) {
            if (file.length() > 0) {
                byOffset.put(offset, file);
                offset += file.length();
            }
        }
    }

    long crc32c(long length) throws IOException {
        CRC32C crc = new CRC32C();
        copy(0, length, new CheckedOutputStream(OutputStream.nullOutputStream(), crc), count -> {});
        return crc.getValue();
    }

    void copy(long from, long to, OutputStream sink, IntConsumer onCopied) throws IOException {
        for (long offset = from; offset < to; offset += buffer.position()) {
            buffer.clear().limit((int) Math.min(BUFFER_BYTES, to - offset));
            while (buffer.hasRemaining()) {
                readAt(offset + buffer.position());
            }
            sink.write(buffer.array(), 0, buffer.position());
            onCopied.accept(buffer.position());
        }
    }

    private void readAt(long offset) throws IOException {
        Map.Entry<Long, LocalTitle.File> place = Objects.requireNonNull(byOffset.floorEntry(offset));
        Path path = place.getValue().location();
        long inFile = offset - place.getKey();
        int limit = buffer.limit();
        try {
            FileChannel file = open(place.getValue());
            buffer.limit(
                    (int) Math.min(limit, buffer.position() + place.getValue().length() - inFile));
            boolean endedEarly = file.read(buffer, inFile) < 0;
            if (endedEarly || file.size() != place.getValue().length()) {
                throw new IOException("its size changed while it was being published");
            }
        } catch (IOException e) {
            throw e instanceof FileSystemException ? e : new FileSystemException(path.toString(), null, e.getMessage());
        }
        buffer.limit(limit);
    }

    private FileChannel open(LocalTitle.File file) throws IOException {
        if (channel == null || !file.equals(current)) {
            close();
            channel = FileChannel.open(file.location());
            current = file;
        }
        return channel;
    }

    @Override
    public void close() throws IOException {
        if (channel != null) {
            channel.close();
            channel = null;
        }
    }
}
