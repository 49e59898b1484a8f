/** Helpers for the routes that run directly on Reactor Netty: responses, errors, content codings and URLs. */
@NullMarked
package dev.headwater.server.internal.http;

import org.jspecify.annotations.NullMarked;
