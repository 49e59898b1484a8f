package dev.headwater.backplane;

import dev.headwater.backplane.edge.ConnectionWatch;
import dev.headwater.backplane.edge.Edge;
import dev.headwater.backplane.edge.EdgeSettings;
import dev.headwater.backplane.edge.Limit;
import dev.headwater.backplane.edge.ManagementGate;
import dev.headwater.backplane.swarms.SwarmRegistry;
import dev.headwater.backplane.titles.CatalogWatcher;
import dev.headwater.backplane.titles.TitleDirectory;
import io.micrometer.core.instrument.MeterRegistry;
import java.security.SecureRandom;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.reactor.netty.NettyReactiveWebServerFactory;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.core.simple.JdbcClient;

/** One of each for a process, whether it runs one service or both. An {@link EdgeSettings} bean is optional. */
@Configuration(proxyBeanMethods = false)
public class BackplaneConfiguration {
    @Bean
    TitleDirectory titleDirectory() {
        return new TitleDirectory();
    }

    @Bean
    CatalogWatcher catalogWatcher(JdbcClient database, TitleDirectory directory) {
        return new CatalogWatcher(database, directory);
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
