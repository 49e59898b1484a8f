package dev.headwater.agent.http;

import java.nio.ByteBuffer;

/** Receives an HTTP response as it arrives. If a method throws, the request fails and its connection is closed. */
public interface Receiver {

    void onHead(Head head);

    /** Receives part of the body. The buffer has at least one byte, and is valid only during the call. */
    void onContent(ByteBuffer content);
}
