/**
 * The origin server: a catalog of titles, a way to publish them, and their delivery to players and peers. Start from
 * {@link dev.headwater.server.ServerApplication}.
 */
@NullMarked
package dev.headwater.server;

import org.jspecify.annotations.NullMarked;
