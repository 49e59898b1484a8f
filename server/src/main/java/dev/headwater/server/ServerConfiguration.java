package dev.headwater.server;

import dev.headwater.backplane.BackplaneConfiguration;
import dev.headwater.server.store.MediaStore;
import java.io.IOException;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/** The server, as part of a Spring application that has a {@link ServerSettings} bean. */
@Configuration(proxyBeanMethods = false)
@ComponentScan
@Import(BackplaneConfiguration.class)
public class ServerConfiguration {
    @Bean
    MediaStore mediaStore(ServerSettings settings) throws IOException {
        return new MediaStore(settings.mediaFolder());
    }
}
