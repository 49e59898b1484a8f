package dev.headwater.backplane;

import dev.headwater.backplane.swarms.SwarmRegistry;
import dev.headwater.backplane.titles.CatalogWatcher;
import dev.headwater.backplane.titles.TitleDirectory;
import java.security.SecureRandom;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.jdbc.core.simple.JdbcClient;

/** One directory and one registry for a process, whether it runs one service or both. */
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
    SwarmRegistry swarmRegistry() {
        return new SwarmRegistry(new SecureRandom().nextLong());
    }
}
