/**
 * A BitTorrent tracker for published titles, over HTTP, UDP and WebSocket. This package has the application and its
 * settings.
 */
@NullMarked
package dev.headwater.tracker;

import org.jspecify.annotations.NullMarked;
