package dev.headwater.agent.http;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.EventLoop;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Connects to whichever of a host's addresses answers first, as in Happy Eyeballs (RFC 8305). The next address is tried
 * as soon as an attempt fails, or has gone 250 ms without an answer. It runs on the event loop.
 *
 * <p>Netty's {@code Bootstrap} does not do this: it resolves a name to one address and tries only that. A host whose
 * first address is unreachable, such as an IPv6 address on an IPv4 network, would then never be reached.
 */
final class HappyEyeballs {
    private static final long ATTEMPT_DELAY_MILLIS = 250;

    private final EventLoop loop;
    private final Queue<InetAddress> untried;
    private final Function<InetAddress, ChannelFuture> dial;
    private final List<Channel> connecting = new ArrayList<>();
    private final CompletableFuture<Channel> winner = new CompletableFuture<>();
    private @Nullable Throwable firstFailure;

    private HappyEyeballs(EventLoop loop, List<InetAddress> addresses, Function<InetAddress, ChannelFuture> dial) {
        this.loop = loop;
        this.untried = new ArrayDeque<>(addresses);
        this.dial = dial;
    }

    /**
     * Connects to one of the addresses, of which there must be at least one. The future fails only when every address
     * has failed, with the cause of the first failure.
     */
    static CompletableFuture<Channel> connect(
            EventLoop loop, List<InetAddress> addresses, Function<InetAddress, ChannelFuture> dial) {
        HappyEyeballs race = new HappyEyeballs(loop, addresses, dial);
        race.tryNext();
        return race.winner;
    }

    /**
     * Orders the addresses to try. The one that worked last time comes first. IPv4 and IPv6 then alternate, because a
     * network may lack either.
     */
    static List<InetAddress> inOrder(List<InetAddress> resolved, @Nullable InetAddress lastGood) {
        Deque<InetAddress> remaining = new ArrayDeque<>(resolved);
        List<InetAddress> ordered = new ArrayList<>();
        InetAddress next = lastGood != null && remaining.contains(lastGood) ? lastGood : remaining.peek();
        while (next != null) {
            remaining.remove(next);
            ordered.add(next);
            boolean wasIpv6 = next instanceof Inet6Address;
            next = remaining.stream()
                    .filter(other -> other instanceof Inet6Address != wasIpv6)
                    .findFirst()
                    .orElse(remaining.peek());
        }
        return ordered;
    }

    private void tryNext() {
        InetAddress address = winner.isDone() ? null : untried.poll();
        if (address == null) {
            return;
        }
        ChannelFuture attempt = dial.apply(address);
        connecting.add(attempt.channel());
        Future<?> delay = loop.schedule(this::tryNext, ATTEMPT_DELAY_MILLIS, TimeUnit.MILLISECONDS);
        attempt.addListener(ended -> {
            delay.cancel(false);
            connecting.remove(attempt.channel());
            if (!attempt.isSuccess()) {
                onFailure(attempt.cause());
            } else if (winner.complete(attempt.channel())) {
                List.copyOf(connecting).forEach(Channel::close);
            } else {
                attempt.channel().close();
            }
        });
    }

    private void onFailure(Throwable cause) {
        firstFailure = firstFailure == null ? cause : firstFailure;
        if (connecting.isEmpty() && untried.isEmpty()) {
            winner.completeExceptionally(firstFailure);
        }
        tryNext();
    }
}
