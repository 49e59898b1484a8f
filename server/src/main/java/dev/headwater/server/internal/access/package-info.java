/** Turns the backplane's access decisions into HTTP responses. */
@NullMarked
package dev.headwater.server.internal.access;

import org.jspecify.annotations.NullMarked;
