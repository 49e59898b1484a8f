/** Sends titles to players and peers: files, pieces, torrents and briefings. None of it asks the database. */
@NullMarked
package dev.headwater.server.delivery;

import org.jspecify.annotations.NullMarked;
