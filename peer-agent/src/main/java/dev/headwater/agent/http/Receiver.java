package dev.headwater.agent.http;

import java.nio.ByteBuffer;

/** Takes an answer as it comes. Throwing fails the request, and closes its connection. */
public interface Receiver {

    void onHead(Head head);

    /** The bytes are lent for the call alone, and there is one at least. */
    void onContent(ByteBuffer content);
}
