package dev.headwater.tracker;

import dev.headwater.swarm.http.ViewerToken;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/** Whom a request is from, whatever its protocol. */
record Caller(InetAddress address, @Nullable ViewerToken token) {}
