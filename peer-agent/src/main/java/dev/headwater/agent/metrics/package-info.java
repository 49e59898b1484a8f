/** What an agent tells Prometheus. */
@NullMarked
package dev.headwater.agent.metrics;

import org.jspecify.annotations.NullMarked;
