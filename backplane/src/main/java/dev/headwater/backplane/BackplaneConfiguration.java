package dev.headwater.backplane;

import dev.headwater.backplane.cluster.Cluster;
import dev.headwater.backplane.cluster.Deployment;
import dev.headwater.backplane.cluster.Redis;
import dev.headwater.backplane.edge.ConnectionWatch;
import dev.headwater.backplane.edge.Edge;
import dev.headwater.backplane.edge.EdgeSettings;
import dev.headwater.backplane.edge.ExpressLanes;
import dev.headwater.backplane.edge.ExpressRoute;
import dev.headwater.backplane.edge.Limit;
import dev.headwater.backplane.edge.ManagementGate;
import dev.headwater.backplane.replication.internal.Backplane;
import dev.headwater.backplane.replication.internal.LocalBackplane;
import dev.headwater.backplane.replication.internal.RedisBackplane;
import dev.headwater.backplane.swarms.SwarmRegistry;
import dev.headwater.backplane.titles.AccessPolicy;
import dev.headwater.backplane.titles.CatalogWatcher;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.swarm.format.Bytes;
import io.micrometer.core.instrument.MeterRegistry;
import java.security.SecureRandom;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.reactor.netty.NettyReactiveWebServerFactory;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.DependsOn;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * The beans that the server and the tracker share. A process has one set of them, whether it runs one service or both.
 * An {@link EdgeSettings} bean is optional. If there is a {@link Redis} bean, the process runs as one replica of
 * several.
 */
@Configuration(proxyBeanMethods = false)
public class BackplaneConfiguration {
    @Bean
    TitleDirectory titleDirectory() {
        return new TitleDirectory();
    }

    @Bean
    CatalogWatcher catalogWatcher(JdbcClient database, TitleDirectory directory, Optional<Redis> redis) {
        return new CatalogWatcher(database, directory, redis.isPresent());
    }

    @Bean
    Deployment deployment(JdbcClient database) {
        return database.sql("select * from deployment")
                .query((row, number) ->
                        new Deployment(row.getObject("id", UUID.class), Bytes.utf8(row.getString("secret"))))
                .single();
    }

    /** The titles must be loaded first, because the records that a journal replays refer to them. */
    @Bean
    @DependsOn("catalogWatcher")
    @ConditionalOnBean(Redis.class)
    Cluster cluster(Redis redis, Deployment deployment, MeterRegistry registry) {
        return new Cluster(redis, deployment, registry);
    }

    /** The one place that chooses between running alone and running as one of several replicas. */
    @Bean
    Backplane backplane(Optional<Cluster> cluster) {
        return cluster.<Backplane>map(RedisBackplane::new).orElseGet(LocalBackplane::new);
    }

    @Bean
    AccessPolicy accessPolicy(TitleDirectory titles, Edge edge) {
        return new AccessPolicy(titles, edge);
    }

    @Bean
    SwarmRegistry swarmRegistry(ObjectProvider<EdgeSettings> settings) {
        return new SwarmRegistry(
                new SecureRandom().nextLong(), orDefaults(settings).valueOf(Limit.PEERS));
    }

    @Bean
    Edge edge(ObjectProvider<EdgeSettings> settings, MeterRegistry registry) {
        return new Edge(orDefaults(settings), registry, System::nanoTime);
    }

    @Bean
    ExpressLanes expressLanes(List<ExpressRoute> routes) {
        return new ExpressLanes(routes);
    }

    @Bean
    WebServerFactoryCustomizer<NettyReactiveWebServerFactory> expressLanesOnThePort(
            ObjectProvider<ExpressLanes> lanes) {
        return factory ->
                factory.addServerCustomizers(server -> lanes.getObject().over(server));
    }

    @Bean
    WebServerFactoryCustomizer<NettyReactiveWebServerFactory> connectionWatch(ObjectProvider<Edge> edge) {
        return factory -> factory.addServerCustomizers(server -> ConnectionWatch.over(server, edge.getObject()));
    }

    @Bean
    ManagementGate managementGate(Edge edge, Environment environment) {
        return new ManagementGate(edge, !environment.containsProperty("management.server.port"));
    }

    private static EdgeSettings orDefaults(ObjectProvider<EdgeSettings> settings) {
        return settings.getIfAvailable(() -> EdgeSettings.DEFAULTS);
    }
}
