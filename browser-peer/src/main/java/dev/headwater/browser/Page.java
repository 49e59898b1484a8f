package dev.headwater.browser;

import org.teavm.jso.JSByRef;
import org.teavm.jso.JSObject;

/**
 * What a {@link Tab} asks of the browser. No method calls the tab back before it returns. A peer id is text with one
 * code point for each byte.
 */
public interface Page extends JSObject {
    /**
     * Ends in {@link Tab#onTrackerReply} or {@link Tab#onTrackerFailure}. The track is -1 if no near peers are wanted.
     */
    void announce(int wantedPeers, double bytesLeft, int track, int positionMillis, boolean reachable);

    /** Ends in {@link Tab#onLinkOpened} or {@link Tab#onDialFailure}. */
    void dial(String peer);

    /** Followed by {@link Tab#onDrained} once all that was sent has left. */
    void send(int link, @JSByRef byte[] data);

    /** Closes a link. The tab expects no {@link Tab#onLinkClosed} for it. */
    void hangUp(int link);

    /**
     * Brings {@link Tab#onOriginHead} and then {@link Tab#onOriginBody}, or {@link Tab#onOriginFailure} at any point. A
     * target that ends in {@code #N} needs only the bytes from N on, which the page may ask for as a range.
     */
    void fetch(int request, String target);

    void abort(int request);

    /** Fetches the start of a file only to time the link, and reports it with {@link Tab#onPlainTiming}. */
    void probe(String path, int bytes);

    /** Ends in {@link Tab#onHashed}, with the SHA-1. */
    void hash(int check, @JSByRef byte[] content);

    /** Ends a read. The player should be told that the bytes came at this rate, unless it is 0. */
    void deliver(int reader, @JSByRef byte[] content, double bytesPerSecond);

    /** Ends a read, which plain HTTP must now serve. */
    void giveUp(int reader);

    /** Sets the timer for {@link Tab#onWakeUp}, in place of any earlier one. */
    void wakeAt(double millis);
}
