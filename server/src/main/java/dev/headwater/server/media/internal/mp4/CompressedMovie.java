package dev.headwater.server.media.internal.mp4;

import dev.headwater.server.media.internal.format.ParseLimits;
import dev.headwater.swarm.format.FormatException;
import java.nio.ByteBuffer;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;

/** QuickTime's compressed header: a 'moov' box whose one child, 'cmov', holds the real 'moov' box, deflated. */
final class CompressedMovie {
    private static final int ZLIB = 0x7a6c6962;

    private CompressedMovie() {}

    /** Returns the real 'moov' box. */
    static Box inflate(Box cmov) {
        if (cmov.child("dcom").s32() != ZLIB) {
            throw new FormatException("its header is compressed by another method than zlib");
        }
        Box cmvd = cmov.child("cmvd");
        long declared = cmvd.u32();
        if (declared > ParseLimits.MAX_INFLATED_BYTES) {
            throw new FormatException("its compressed header inflates to more than the limit of 32 MiB");
        }
        // The spare byte shows whether there is more than was declared.
        ByteBuffer inflated = ByteBuffer.allocate((int) declared + 1);
        Inflater inflater = new Inflater();
        try {
            inflater.setInput(cmvd.rest());
            if (inflater.inflate(inflated) > declared || !inflater.finished()) {
                throw new FormatException(
                        "its compressed header is cut off, or holds more than the " + declared + " bytes it declares");
            }
        } catch (DataFormatException e) {
            throw new FormatException("its compressed header is damaged: " + e.getMessage(), e);
        } finally {
            inflater.end();
        }
        return new Box("cmvd", inflated.flip()).child("moov");
    }
}
