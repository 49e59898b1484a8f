/**
 * The HTTP routes that viewers call: files, pieces, briefings, torrents, tickets and reports. They answer from memory
 * and the media store, and never query the database. Start from {@code DeliveryRoutes}.
 */
@NullMarked
package dev.headwater.server.delivery;

import org.jspecify.annotations.NullMarked;
