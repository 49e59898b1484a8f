/** The agent's Prometheus metrics. */
@NullMarked
package dev.headwater.agent.metrics;

import org.jspecify.annotations.NullMarked;
