package dev.headwater.cli.services;

import dev.headwater.netty.internal.CriticalTasks;
import dev.headwater.server.ServerApplication;
import dev.headwater.server.ServerSettings;
import dev.headwater.server.qos.Pulse;
import dev.headwater.tracker.TrackerApplication;
import dev.headwater.tracker.TrackerSettings;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.Banner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.availability.AvailabilityChangeEvent;
import org.springframework.boot.availability.ReadinessState;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.AbstractEnvironment;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import reactor.netty.ReactorNetty;
import reactor.netty.http.HttpResources;

/**
 * Runs {@link ServerApplication}, {@link TrackerApplication} or both, in one Spring context on one port. The port opens
 * only when everything else has started.
 */
public final class Services implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Services.class);

    private final ConfigurableApplicationContext context;
    private final Duration drainTime;

    private Services(ConfigurableApplicationContext context, Duration drainTime) {
        this.drainTime = drainTime;
        this.context = context;
    }

    /** Starts each service whose settings are given. */
    static Services start(
            Endpoint endpoint,
            Database database,
            Replication replication,
            @Nullable ServerSettings server,
            @Nullable TrackerSettings tracker) {
        System.setProperty(LoggingSystem.SYSTEM_PROPERTY, LoggingSystem.NONE);
        // Use one event loop for each core. Reactor would start at least four, and loops that share a core delay each
        // other's requests.
        System.getProperties()
                .putIfAbsent(
                        ReactorNetty.IO_WORKER_COUNT,
                        Integer.toString(Runtime.getRuntime().availableProcessors()));

        SpringApplication application = new SpringApplication();
        include(application, ServerApplication.class, server);
        include(application, TrackerApplication.class, tracker);
        application.addInitializers(
                context -> context.getBeanFactory().registerSingleton("edgeSettings", endpoint.edge()));
        Optional.ofNullable(replication.redis())
                .ifPresent(redis -> application.addInitializers(
                        context -> context.getBeanFactory().registerSingleton("redis", redis)));
        application.setWebApplicationType(WebApplicationType.REACTIVE);
        application.setBannerMode(Banner.Mode.OFF);
        application.setLogStartupInfo(false);
        application.setRegisterShutdownHook(false);
        // The environment starts empty, so that a stray variable such as SERVER_PORT cannot override the flags.
        ConfigurableEnvironment environment = new AbstractEnvironment() {};
        Map<String, Object> properties = properties(endpoint, database);
        properties.put("spring.lifecycle.timeout-per-shutdown-phase", replication.stopTimeout());
        environment.getPropertySources().addFirst(new MapPropertySource("headwater", properties));
        application.setEnvironment(environment);
        ConfigurableApplicationContext context = application.run();
        HttpResources.get()
                .onServer(true)
                .forEach(loop -> CriticalTasks.watch("an HTTP event loop", loop.terminationFuture()));
        return new Services(context, replication.drainTime());
    }

    private static void include(SpringApplication application, Class<?> service, @Nullable Object settings) {
        if (settings != null) {
            application.addPrimarySources(List.of(service));
            application.addInitializers(context -> context.getBeanFactory()
                    .registerSingleton(settings.getClass().getName(), settings));
        }
    }

    private static Map<String, Object> properties(Endpoint endpoint, Database database) {
        Map<String, Object> properties = new HashMap<>();
        // With no location, Spring does not look for an application.properties in the working directory.
        properties.put("spring.config.location", "");
        properties.put("server.port", endpoint.address().getPort());
        if (!endpoint.address().getAddress().isAnyLocalAddress()) {
            properties.put("server.address", endpoint.address().getAddress());
        }
        if (endpoint.managementPort() != null
                && endpoint.managementPort() != endpoint.address().getPort()) {
            properties.put("management.server.port", endpoint.managementPort());
            properties.put("management.server.address", endpoint.managementAddress());
            properties.put("management.server.ssl.enabled", false);
        }
        Tls tls = endpoint.tls();
        if (tls != null) {
            properties.put(
                    "server.ssl.certificate", "file:" + tls.certificates().toAbsolutePath());
            properties.put(
                    "server.ssl.certificate-private-key", "file:" + tls.key().toAbsolutePath());
        }
        properties.put("spring.datasource.url", database.jdbcUrl());
        properties.put("spring.datasource.hikari.maximum-pool-size", database.poolSize());
        Optional.ofNullable(database.user()).ifPresent(user -> properties.put("spring.datasource.username", user));
        Optional.ofNullable(database.password())
                .ifPresent(password -> properties.put("spring.datasource.password", password));
        return properties;
    }

    /** How many bytes of media the server has sent, by its own count. */
    public long originBytes() {
        return context.getBean(Pulse.class).originBytes();
    }

    /**
     * Fails the readiness probe, keeps serving for the drain time, and then shuts down. A load balancer takes a while
     * to notice that a replica is stopping, and sends it requests until then.
     */
    @Override
    public void close() {
        if (!drainTime.isZero() && context.isActive()) {
            LOG.info("No longer ready; serving for {} ms more", drainTime.toMillis());
            AvailabilityChangeEvent.publish(context, ReadinessState.REFUSING_TRAFFIC);
            try {
                Thread.sleep(drainTime.toMillis());
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }
        context.close();
    }
}
