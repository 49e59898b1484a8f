package dev.headwater.server;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.PropertySource;

/**
 * The origin server as a Spring Boot application: the catalog, publishing, delivery, viewers' reports and the web
 * pages. It needs a PostgreSQL ({@code spring.datasource.*}) and its own {@link ServerProperties}.
 *
 * <p>The {@code headwater} command starts this class too. It checks its options before anything slow starts, and hands
 * the result over as a {@link ServerSettings} bean, which takes the place of the properties.
 */
@SpringBootConfiguration(proxyBeanMethods = false)
@EnableAutoConfiguration
@EnableConfigurationProperties(ServerProperties.class)
@PropertySource("classpath:/dev/headwater/backplane/services.properties")
@Import(ServerConfiguration.class)
public class ServerApplication {
    /** Runs the server alone, with Spring Boot's usual sources of properties. */
    public static void main(String[] arguments) {
        SpringApplication.run(ServerApplication.class, arguments);
    }

    @Bean
    @ConditionalOnMissingBean
    ServerSettings serverSettings(ServerProperties properties) {
        return properties.toSettings();
    }
}
