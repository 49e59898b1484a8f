/** A BitTorrent tracker for published titles, over HTTP and UDP. */
@NullMarked
package dev.headwater.tracker;

import org.jspecify.annotations.NullMarked;
