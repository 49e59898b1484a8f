package dev.headwater.swarm.session.internal;

import dev.headwater.swarm.engine.Command;
import dev.headwater.swarm.message.PeerMessage;
import dev.headwater.swarm.tracker.PeerAddress;

/** Carries out an engine's commands. Each method stands for the {@link Command} of the same name. */
public interface CommandHandler {
    void send(int link, PeerMessage message);

    void sendToAll(PeerMessage message);

    void dial(PeerAddress address);

    void disconnect(int link);

    void askOrigin(Command.AskOrigin request);

    void cancelOrigin(int piece);

    void askTracker(Command.AskTracker request);

    void startPlayback();
}
