package dev.headwater.tracker;

import static java.util.Objects.requireNonNullElse;

import java.net.InetSocketAddress;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.ConfigurationPropertiesBinding;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.web.server.autoconfigure.ServerProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.PropertySource;
import org.springframework.core.convert.converter.Converter;

/**
 * The tracker as a Spring Boot application. {@code headwater tracker} and {@code headwater up} start this class, and
 * supply a {@link TrackerSettings} bean made from their flags. Started in any other way, it reads
 * {@link TrackerProperties}, and finds the server's database through {@code spring.datasource.url}.
 */
@SpringBootConfiguration(proxyBeanMethods = false)
@EnableAutoConfiguration
@EnableConfigurationProperties(TrackerProperties.class)
@PropertySource("classpath:/dev/headwater/backplane/services.properties")
@Import(TrackerConfiguration.class)
public class TrackerApplication {
    private static final int SPRING_DEFAULT_PORT = 8080;

    public static void main(String[] args) {
        SpringApplication.run(TrackerApplication.class, args);
    }

    /** The UDP tracker listens on the same address and port number as HTTP. */
    @Bean
    @ConditionalOnMissingBean
    TrackerSettings trackerSettings(TrackerProperties properties, ServerProperties http) {
        return properties.toSettings(
                new InetSocketAddress(http.getAddress(), requireNonNullElse(http.getPort(), SPRING_DEFAULT_PORT)));
    }

    @Bean
    @ConfigurationPropertiesBinding
    static Converter<String, Site> siteConverter() {
        return Site::parse;
    }
}
