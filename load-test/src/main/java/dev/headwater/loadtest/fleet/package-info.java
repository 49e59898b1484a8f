/**
 * Runs a scenario's viewers against a real origin, with many agents in one process. Start from {@link Fleet}, which
 * runs a {@link Plan}.
 */
@NullMarked
package dev.headwater.loadtest.fleet;

import org.jspecify.annotations.NullMarked;
