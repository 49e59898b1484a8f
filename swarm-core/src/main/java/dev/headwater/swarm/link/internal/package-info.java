/** Runs the BitTorrent protocol over one open connection of any transport, uploads included. */
@NullMarked
package dev.headwater.swarm.link.internal;

import org.jspecify.annotations.NullMarked;
