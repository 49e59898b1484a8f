package dev.headwater.cli.demo;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.http.TitlePath;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.Manifest;
import dev.headwater.swarm.title.PieceLayout;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Plays a programme in real time over HTTP, as hls.js would, and checks every byte. Others may watch it meanwhile. */
final class VirtualPlayer {
    private static final long BUFFER_MILLIS = 10_000;

    private final URI gateway;
    private final Programme programme;
    private boolean playing;
    private long clockZero;
    private long bufferedMillis;
    private long startupMillis;
    private long stalledMillis;
    private int stalls;
    private long bytes;

    /** A player at one moment. Until it is {@code playing}, only its bytes mean anything. */
    record Progress(
            boolean playing, long positionMillis, long startupMillis, int stalls, long stalledMillis, long bytes) {}

    VirtualPlayer(URI gateway, Programme programme) {
        this.gateway = gateway;
        this.programme = programme;
    }

    void play() throws IOException, InterruptedException {
        long openedAt = now();
        List<Programme.Part> parts = programme.parts();
        for (int index = 0; index < parts.size(); index++) {
            Progress progress = progress();
            if (progress.playing()) {
                Thread.sleep(Math.max(0, parts.get(index).startMillis() - BUFFER_MILLIS - progress.positionMillis()));
            }
            fetch(parts.get(index));
            boolean isLast = index == parts.size() - 1;
            onBuffered(
                    openedAt,
                    isLast ? programme.durationMillis() : parts.get(index + 1).startMillis(),
                    programme.lengthOf(parts.get(index)));
        }
        Thread.sleep(programme.durationMillis() - progress().positionMillis());
    }

    synchronized Progress progress() {
        return new Progress(
                playing,
                playing ? Math.min(bufferedMillis, now() - clockZero) : 0,
                startupMillis,
                stalls,
                stalledMillis,
                bytes);
    }

    private synchronized void onBuffered(long openedAt, long upToMillis, long moreBytes) {
        long lateMillis = now() - clockZero - bufferedMillis;
        if (playing && lateMillis > 0) {
            stalls++;
            stalledMillis += lateMillis;
            clockZero += lateMillis;
        } else if (!playing && upToMillis > 0) {
            playing = true;
            clockZero = now();
            startupMillis = clockZero - openedAt;
        }
        bufferedMillis = upToMillis;
        bytes += moreBytes;
    }

    private void fetch(Programme.Part part) throws IOException {
        Manifest manifest = programme.manifest();
        PieceLayout layout = manifest.layout();
        TitlePath file = new TitlePath(
                manifest.id(),
                layout.files().get(layout.fileOf(part.firstPiece())).path());
        long offset = layout.offsetInFile(part.firstPiece());
        HttpURLConnection request =
                (HttpURLConnection) URI.create(gateway + file.encoded()).toURL().openConnection();
        request.setRequestProperty("Range", "bytes=" + offset + "-" + (offset + programme.lengthOf(part) - 1));
        try (InputStream body = request.getInputStream()) {
            for (int piece = part.firstPiece(); piece <= part.lastPiece(); piece++) {
                if (!Hashes.isGenuine(
                        manifest.metainfo(), piece, Bytes.adopt(body.readNBytes(layout.lengthOf(piece))))) {
                    throw new IOException("a viewer got wrong bytes in " + file.path());
                }
            }
        }
    }

    private static long now() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
    }
}
