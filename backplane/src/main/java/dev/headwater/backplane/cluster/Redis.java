package dev.headwater.backplane.cluster;

import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisException;
import io.lettuce.core.RedisReadOnlyException;
import io.lettuce.core.SocketOptions;
import io.lettuce.core.TimeoutOptions;
import io.lettuce.core.XTrimArgs;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.api.async.RedisAsyncCommands;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.codec.RedisCodec;
import io.lettuce.core.codec.StringCodec;
import io.lettuce.core.pubsub.StatefulRedisPubSubConnection;
import io.lettuce.core.resource.ClientResources;
import io.lettuce.core.resource.Delay;
import io.lettuce.core.resource.NettyCustomizer;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.timeout.IdleStateEvent;
import io.netty.handler.timeout.IdleStateHandler;
import io.netty.resolver.DefaultAddressResolverGroup;
import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The client for Redis or Valkey. While Redis is unreachable every command fails at once, and the connections are
 * retried in the background.
 */
public final class Redis implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Redis.class);
    private static final RedisCodec<String, byte[]> CODEC = RedisCodec.of(StringCodec.UTF8, ByteArrayCodec.INSTANCE);
    private static final Duration TIMEOUT = Duration.ofSeconds(3);
    private static final Duration MAX_RECONNECT_DELAY = Duration.ofSeconds(1);

    /**
     * Every connection receives something each second, so a longer silence means that the other end has died without
     * closing it.
     */
    private static final int READ_IDLE_SECONDS = 5;

    private final RedisAddress address;
    private final ClientResources resources;
    private final RedisClient client;
    private final StatefulRedisConnection<String, byte[]> connection;
    private final AtomicBoolean works = new AtomicBoolean(true);
    private final Set<Channel> channels = ConcurrentHashMap.newKeySet();
    private final AtomicLong lastReconnectSecond = new AtomicLong(Long.MIN_VALUE);
    private volatile boolean closed;

    /** Connects, and fails unless Redis answers and supports the commands that will be used. */
    public Redis(RedisAddress address) throws IOException {
        this.address = address;
        this.resources = ClientResources.builder()
                .ioThreadPoolSize(2)
                .computationThreadPoolSize(2)
                .addressResolverGroup(DefaultAddressResolverGroup.INSTANCE)
                .reconnectDelay(Delay.exponential(Duration.ZERO, MAX_RECONNECT_DELAY, 2, TimeUnit.MILLISECONDS))
                .nettyCustomizer(new IdleConnectionCloser())
                .build();
        address.uri().setTimeout(TIMEOUT);
        this.client = RedisClient.create(resources, address.uri());
        client.setOptions(ClientOptions.builder()
                .disconnectedBehavior(ClientOptions.DisconnectedBehavior.REJECT_COMMANDS)
                .timeoutOptions(TimeoutOptions.enabled(TIMEOUT))
                .socketOptions(SocketOptions.builder().connectTimeout(TIMEOUT).build())
                .build());
        try {
            this.connection = connectFirst();
            // This checks the version and the role: Redis before 6.2 lacks MINID, and a read-only replica refuses any
            // write.
            connection.sync().xtrim("headwater:probe", XTrimArgs.Builder.minId("0"));
        } catch (RedisException e) {
            close();
            throw explain(e);
        }
        // The pings keep this connection from being closed as idle while the service starts, before any journal uses
        // it.
        resources.eventExecutorGroup().scheduleWithFixedDelay(() -> commands().ping(), 1, 1, TimeUnit.SECONDS);
    }

    RedisAsyncCommands<String, byte[]> commands() {
        return connection.async();
    }

    /**
     * About once in two thousand refused logins, Lettuce reports only that the connection was closed. A second attempt
     * then gives the operator the real cause.
     */
    private StatefulRedisConnection<String, byte[]> connectFirst() {
        try {
            return connect();
        } catch (RedisException e) {
            if (causeOf(e).equals("Connection closed prematurely")) {
                return connect();
            }
            throw e;
        }
    }

    /** Opens another connection, for commands that block. */
    StatefulRedisConnection<String, byte[]> connect() {
        return client.connect(CODEC);
    }

    StatefulRedisPubSubConnection<String, byte[]> connectPubSub() {
        return client.connectPubSub(CODEC);
    }

    /** Whether the last write worked. Every journal makes one each second. */
    public boolean works() {
        return works.get();
    }

    /**
     * Closes all connections, at most once a second, when a write is refused as read-only. A demoted primary keeps its
     * connections open, and reconnecting by name leads to the new primary.
     */
    private void reconnectIfDemoted(@Nullable Throwable failure) {
        long second = TimeUnit.NANOSECONDS.toSeconds(System.nanoTime());
        if (failure instanceof RedisReadOnlyException && lastReconnectSecond.getAndSet(second) != second) {
            channels.forEach(Channel::close);
        }
    }

    /** Records whether a write succeeded, and logs when Redis goes away or comes back. */
    void onResult(@Nullable Throwable failure) {
        reconnectIfDemoted(failure);
        if (works.getAndSet(failure == null) == (failure == null) || closed) {
            return;
        }
        if (failure == null) {
            LOG.info("Redis answers again");
        } else {
            LOG.warn("Redis does not answer, so this replica continues on its own: {}", causeOf(failure));
        }
    }

    IOException explain(RedisException failure) {
        String subject = isFromASentinel(failure)
                ? "the Sentinels of " + address + " (--redis-url, --redis-sentinel-user and --redis-sentinel-password)"
                : "Redis at " + address + " (--redis-url)";
        return new IOException("cannot use " + subject + ": " + causeOf(failure), failure);
    }

    /**
     * A Sentinel and a primary refuse a login with the same error, so only Lettuce's message tells which of them it
     * was.
     */
    private static boolean isFromASentinel(@Nullable Throwable failure) {
        return failure != null
                && (String.valueOf(failure.getMessage()).contains("Redis Sentinel")
                        || isFromASentinel(failure.getCause()));
    }

    private static String causeOf(Throwable failure) {
        Throwable cause = failure;
        while (cause.getCause() != null) {
            cause = cause.getCause();
        }
        return Objects.requireNonNullElse(cause.getMessage(), cause.toString());
    }

    @Override
    public void close() {
        closed = true;
        client.shutdown(0, 1, TimeUnit.SECONDS);
        resources.shutdown(0, 1, TimeUnit.SECONDS);
    }

    /** Tracks every connection, and closes one that has gone silent so that Lettuce reconnects. */
    private final class IdleConnectionCloser implements NettyCustomizer {
        @Override
        public void afterChannelInitialized(Channel channel) {
            channels.add(channel);
            channel.closeFuture().addListener(gone -> channels.remove(channel));
            channel.pipeline().addFirst(new IdleStateHandler(READ_IDLE_SECONDS, 0, 0) {
                @Override
                protected void channelIdle(ChannelHandlerContext context, IdleStateEvent event) {
                    context.close();
                }
            });
        }
    }
}
