package dev.headwater.tracker.internal.core;

import dev.headwater.swarm.http.ViewerToken;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/** The sender of a request, in any protocol: its address, and the viewer token that it showed, if any. */
public record Client(InetAddress address, @Nullable ViewerToken token) {}
