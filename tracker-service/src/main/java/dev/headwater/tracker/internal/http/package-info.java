/** Announce and scrape over HTTP (BEP 3 and BEP 48). */
@NullMarked
package dev.headwater.tracker.internal.http;

import org.jspecify.annotations.NullMarked;
