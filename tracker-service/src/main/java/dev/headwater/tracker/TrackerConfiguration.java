package dev.headwater.tracker;

import dev.headwater.backplane.BackplaneConfiguration;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/**
 * Adds the tracker to a Spring application that has a {@link TrackerSettings} bean. Each protocol has a package under
 * {@code internal}, which declares its own beans.
 */
@Configuration(proxyBeanMethods = false)
@Import(BackplaneConfiguration.class)
@ComponentScan("dev.headwater.tracker.internal")
public class TrackerConfiguration {}
