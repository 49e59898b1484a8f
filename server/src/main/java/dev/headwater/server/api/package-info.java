/** The operator's JSON API under /api/v1, on WebFlux, and the admin token that guards it. */
@NullMarked
package dev.headwater.server.api;

import org.jspecify.annotations.NullMarked;
