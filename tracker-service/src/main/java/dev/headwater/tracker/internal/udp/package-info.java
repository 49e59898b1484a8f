/** Announce and scrape over UDP (BEP 15 and BEP 41). */
@NullMarked
package dev.headwater.tracker.internal.udp;

import org.jspecify.annotations.NullMarked;
