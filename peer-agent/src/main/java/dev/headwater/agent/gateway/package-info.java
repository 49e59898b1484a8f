/** The local HTTP server on which players read titles as they would from the origin. */
@NullMarked
package dev.headwater.agent.gateway;

import org.jspecify.annotations.NullMarked;
