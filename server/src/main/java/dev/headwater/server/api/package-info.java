/** The JSON API under /api/v1, and the token that guards its writes. */
@NullMarked
package dev.headwater.server.api;

import org.jspecify.annotations.NullMarked;
